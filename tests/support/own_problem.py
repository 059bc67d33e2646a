"""A user's problem, with decimal entries, names, a constant and every kind of row."""

MODEL = """NAME blend
ROWS
 N cost
 E total
 L sulphur
 G protein
 E band
COLUMNS
 wheat cost 0.3 total 1
 wheat sulphur 0.7 protein 0.1
 barley cost -1.1 total 1
 barley sulphur 1.3 band 0.9
 soy cost 2.2 total 1
 soy protein 0.45 band -0.2
 water cost -0.4 total 1
RHS
 rhs cost -7.5 total 10
 rhs sulphur 4.1 protein 1.2
RANGES
 range band 2.5
BOUNDS
 UP bound water 3.3
 LO bound wheat 0.1
 FR bound soy
QUADOBJ
 wheat wheat 0.6
 wheat barley 0.1
 barley barley 0.2
 soy soy 0.7
 water water 0.03
ENDATA
"""


def write_model(path):
    path.write_text(MODEL)
    return path
