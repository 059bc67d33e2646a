import pytest

from support.program import generate, run, run_json

pytestmark = pytest.mark.sanitized


@pytest.mark.parametrize(
    ("recipe", "words"),
    [
        ("--seed 3", ["give -n"]),
        ("-n 0", ["-n is '0'", "from 1 to 1e+14"]),
        ("-n 2.5", ["-n is '2.5'", "whole number"]),
        ("-n 10 --active 1.5", ["--active is '1.5'", "from 0 to 1"]),
        ("-n 10 --eig-max nan", ["--eig-max is 'nan'"]),
        ("-n 10 --eig-min 0", ["--zero-eigenvalues"]),
        ("-n 10 --spectrum geometrik", ["did you mean 'geometric'"]),
        ("-n 10 --preset degenerat", ["did you mean 'degenerate'"]),
        ("-n 10 --rotation 5", ["did you mean '--rotations'"]),
        ("-n 10 --bounds 150%", ["--bounds is '150%'"]),
        ("-n 10 --bandwidth 3", ["--bandwidth", "--method cholesky"]),
        ("-n 10 --method cholesky --eig-max 3", ["--eig-max", "--method jacobi"]),
        ("-n 10 --eig-min 20", ["--eig-min 20", "--eig-max 10"]),
        ("-n 10 --rotations 3 --q-nnz-per-row 2", ["--rotations 3", "--q-nnz-per-row 2"]),
        ("-n 10 --rotations 1e9", ["--rotations", "the limit is 100000"]),
        ("-n 10 -m 20 --rank 11", ["--rank 11", "-n 10"]),
        ("-n 10 --rank 6", ["--rank 6", "-m 5", "give -m 6"]),
        ("-n 10 --equalities 4 --empty-rows 2", ["--equalities 4", "--empty-rows 2"]),
        ("-n 10 --single-point --rank 4", ["--single-point", "--rank 4"]),
        ("-n 10 --preset single-point --status infeasible", ["--preset single-point", "--status infeasible"]),
        ("-n 10 --status unbounded --infinity 1e20", ["--status unbounded", "--infinity"]),
        ("-n 10 --zero-eigenvalues 2 --linear-variables 3", ["--zero-eigenvalues 2", "--linear-variables 3"]),
        ("-n 100 --window 3 --a-nnz-per-row 9", ["--window 3", "--a-nnz-per-row 9"]),
        ("-n 10 --margin 2", ["--margin 2 needs --status"]),
        ("-n 10 --slack-decades 20", ["--slack-decades", "lost in rounding"]),
        ("-n 10 --status infeasible --margin 1e-20", ["--margin", "lost in rounding"]),
        ("-n 2 --x [1,2] --column-decades 3", ["--x", "--column-decades 3"]),
        ("-n 10 --bounds 5 --infinity 1.5", ["--infinity 1.5 must exceed 2"]),
    ],
)
def test_a_bad_recipe_is_refused_with_its_cause(recipe, words):
    message = run("plan", *recipe.split(), status=2).stderr
    assert [word for word in words if word not in message] == [], message


def test_the_command_line_wins_over_the_config_file_and_both_over_the_preset(tmp_path):
    config = tmp_path / "recipe.cfg"
    config.write_text("n = 1_000\nm = 40\nrotations = 0\npreset = overdetermined\n")
    assert run_json("plan", "--config", config)["m"] == 40
    overridden = run_json("plan", "--config", config, "-m", 70, "--q-nnz-per-row", 2)
    assert (overridden["m"], overridden["nnz_q"]) == (70, 2000)


def test_a_fault_in_a_config_file_is_placed(tmp_path):
    config = tmp_path / "recipe.cfg"
    config.write_text("n = 10\n\nsed = 4\n")
    assert (
        f"{config}, line 3: a recipe has no option 'sed'; did you mean 'seed'"
        in run("plan", "--config", config, status=2).stderr
    )


def test_a_config_file_finds_vectors_beside_it_and_all_ranks_get_them(tmp_path):
    (tmp_path / "x.txt").write_text("1 2 3.5 4\n")
    (tmp_path / "recipe.cfg").write_text("x = x.txt\nshuffle\nbounds = 50%\nangle = random\n")
    alone, shared = (generate(tmp_path / f"{k}.h5", f"--config {tmp_path}/recipe.cfg", ranks=k) for k in (None, 3))
    assert alone.read_bytes() == shared.read_bytes()


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("", "-m 20 --rank 20 --seed 1 --rotations 60 --eig-max 1e1 --active 50% --a-nnz-per-row 4"),
        ("", "--equalities 0 --dense-rows 0 --slack 1 --status optimal --coefficients binary --row-decades 0"),
        ("--preset box", "-m 0 --bounds 40"),
        ("--bounds 25%", "--bounds 0.25"),
    ],
)
def test_two_spellings_of_a_recipe_give_one_file(tmp_path, one, other):
    files = [generate(tmp_path / f"{k}.h5", f"-n 40 {recipe}") for k, recipe in enumerate((one, other))]
    assert files[0].read_bytes() == files[1].read_bytes()


@pytest.mark.parametrize(("name", "older"), [("a-nnz-per-row", "row-nnz"), ("q-nnz-per-row", "nnz-per-row")])
def test_an_older_name_works_wherever_the_newer_does(tmp_path, name, older):
    config = tmp_path / "older.cfg"
    config.write_text(f"{older} = 2\n")
    ways = [f"--{name} 2", f"--{older} 2", f"--config {config}", f"--{name} 3", f"--config {config} --{name} 3"]
    files = [generate(tmp_path / f"{k}.h5", f"-n 50 {way}").read_bytes() for k, way in enumerate(ways)]
    assert files[0] == files[1] == files[2] != files[3] == files[4]
    assert "given twice" in run("plan", "-n", 50, f"--{name}", 2, f"--{older}", 3, status=2).stderr
    config.write_text(f"{older} = 2\n{name} = 3\n")
    assert "given twice" in run("plan", "-n", 50, "--config", config, status=2).stderr


@pytest.mark.parametrize("flag", ["--mpi-ranks", "--ranks"])
def test_plan_takes_the_number_of_ranks_under_both_names(flag):
    assert run_json("plan", "-n", 50, flag, 7)["ranks"] == 7
