"""Draws the instances of one round of the search. They depend on the seed and on the solvers' answers."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random

from ..errors import InputError
from ..generation import make_instance
from ..harness.grading import GRADED, scaled_error
from ..harness.selection import ALL
from ..harness.trial import Trial
from ..keywords import command_words, keyword_for, native_recipe, normalise_keywords
from ..planning import plan
from ..recipe import Recipe, refuse_own_options
from ..solvers.protocol import Claim
from .planted import Planted
from .recipes import ControlMix, Keywords, Scope, draw_mix, mutate_mix
from .rewritings import REWRITINGS

ROUND_LENGTH = 200  # The number of instances in a round.
MUTATED_SHARE = 0.5
RECENT = 20  # Mutation starts from so many of the latest kept candidates, which have the highest scores.
MOST_REWRITINGS = 8
MOST_REFUSALS = 200
LARGEST = 1000  # The most variables, and the most rows, of an instance.
# A run with more iterations may or may not end before the time limit, so it gets no scores, like a time-out.
MOST_ITERATIONS = 1000


@dataclass(frozen=True)
class Candidate:
    """One instance of the stream, with the recipe and the rewritings that made it."""

    mix: ControlMix
    recipe: str
    problem: Planted
    rewritings: tuple[str, ...] = ()

    @property
    def origin(self) -> str:
        return ", then ".join([f"qpforge generate {self.recipe}", *self.rewritings])


class Stream:
    """The instances of one round: fresh recipes, and mutations of the instances that were hardest so far."""

    def __init__(self, scope: Scope, seed: int, number: int) -> None:
        self._scope, self._random = scope, Random(f"{seed}/{number}")
        self._best_scores: dict[tuple[str, str], int] = {}
        self.kept: list[Candidate] = []
        self.refusals = 0

    def next(self) -> Candidate:
        random = self._random
        if self.kept and random.random() < MUTATED_SHARE:
            parent = random.choice(self.kept[-RECENT:])
            if len(parent.rewritings) < MOST_REWRITINGS and random.random() < 0.5:
                return self._rewrite(parent)
            fresh = self._generate(mutate_mix(parent.mix, self._scope, random))
        else:
            fresh = self._generate(draw_mix(self._scope, random))
        while random.random() < 0.25 and len(fresh.rewritings) < MOST_REWRITINGS:
            fresh = self._rewrite(fresh)
        return fresh

    def learn(self, candidate: Candidate, trials: Mapping[str, Trial]) -> None:
        """Keep the candidate if it set a record for a solver's error or iterations, or drew a new verdict."""
        raised = {
            (solver, name): score
            for solver, trial in trials.items()
            for name, score in scores(trial).items()
            if score > self._best_scores.get((solver, name), -math.inf)
        }
        if raised:
            self._best_scores |= raised
            self.kept.append(candidate)

    def _rewrite(self, parent: Candidate) -> Candidate:
        while True:  # The loop ends, since `permute` always gives a new problem.
            name = self._random.choice(list(REWRITINGS))
            if (problem := REWRITINGS[name](parent.problem, self._random)) is not parent.problem:
                return Candidate(parent.mix, parent.recipe, problem, (*parent.rewritings, name))

    def _generate(self, mix: ControlMix) -> Candidate:
        """Generate the recipe's instance. If the generator refuses its controls, draw others until it takes them."""
        for _ in range(MOST_REFUSALS):
            keywords = normalise_keywords(mix.keywords() | self._scope.fixed)
            try:
                if self._scope.fixed:
                    refuse_if_large(keywords)
                instance = make_instance(native_recipe(keywords), None, []).instance
                return Candidate(mix, shlex.join(command_words(keywords)), Planted.from_instance(instance))
            except InputError as error:
                self.refusals += 1
                refusal, mix = error, draw_mix(self._scope, self._random)
        raise InputError(f"no recipe that the search drew goes with the options after --. The last: {refusal}")


def refuse_if_large(keywords: Keywords) -> None:
    sizes = plan(**keywords)
    if max(sizes.n, sizes.m) > LARGEST:
        raise InputError(
            f"it has {sizes.n:,} variables and {sizes.m:,} rows, and --fuzz takes up to {LARGEST:,} of each"
        )


def make_scope(
    families: Sequence[str] | None, difficulties: Sequence[int] | None, sizes: Sequence[int] | None, extra: Recipe
) -> Scope:
    """Return the Scope that the options ask for. Raise InputError if no instance can be drawn from it."""
    refuse_own_options(extra, has_presets=False)
    scope = Scope(fixed={keyword_for(name): value or True for name, value in extra.options.items()})
    families = families if families and ALL not in families else scope.families
    scope = Scope(tuple(families), tuple(difficulties or scope.difficulties), tuple(sizes or scope.sizes), scope.fixed)
    Stream(scope, 0, 0).next()
    return scope


def scores(trial: Trial) -> dict[str, int]:
    """Score a run's verdict, iterations and error, in whole doublings and decades so that only a clear rise counts."""
    answer, measures = trial.answer, trial.grade.measures
    if answer.claim is Claim.TIME_OUT or (answer.iterations or 0) > MOST_ITERATIONS:
        return {}
    error = max((scaled_error(measures, name) for name in GRADED if name in measures), default=0.0)
    decades = math.floor(math.log10(min(max(error, 1e-16), 1e3)))
    return {trial.grade.verdict.value: 0, "effort": (answer.iterations or 0).bit_length(), "error": decades}
