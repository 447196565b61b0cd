package refine

import (
	"math"

	"example.org/sacert/algo/internal/work"
)

// A search is short when it has many directions, no constraint but the budget, and a sampled
// start that is already near I. A few rounds then bring most of what there is to gain.

const (
	leastExchangeShare = 0.35  // of a short search, for the exchanges on ‖S − I‖²
	largeRounds        = 3     // of those exchanges, on a problem so large that they need a larger share
	tuningWork         = 2.5e9 // the most that follows them, unless the fewest evaluations take more
	stageEvaluations   = 12    // in a stage of tuning
	leastEvaluations   = 8     // that the largest problems get
	firstSquarings     = 4     // of the first stage's Schatten norm; later stages have one more
	shortEnough        = 0.2   // the ε above which a longer search still gains several percent
)

func (s *search) short() bool { return s.exchangeShare > 0 }

// shorten makes the search short if the constraints allow. Its limit is at most a few
// rounds of exchanges and some tuning.
func (s *search) shorten() {
	if !s.BudgetOnly() || s.Normalize {
		return
	}
	exchanges := 6.5 * work.Product(s.Z.Rows/2+4*s.Capacity, s.Z.Cols, s.Z.Cols)
	s.exchangeShare = max(leastExchangeShare, exchanges/(exchanges+s.tuningWork()))
	s.usualLimit = s.Limit
	s.Limit = min(0.6*s.Limit, s.Effort*(exchanges+s.tuningWork()))
}

func (s *search) tuningWork() float64 {
	return max(tuningWork, leastEvaluations*s.schattenWork(firstSquarings))
}

// improveShortly is improve for a short search.
func (s *search) improveShortly(current *spectrum) {
	const sharpness = 12
	rounds := math.Inf(1)
	if s.exchangeShare > leastExchangeShare {
		rounds = largeRounds * s.Effort
	}
	current = s.centred(s.lowerFrobeniusError(current, s.exchangeShare, rounds))
	s.Limit = min(s.Limit, s.Spent+s.Effort*s.tuningWork())
	current = s.tuneRoughly(current, firstSquarings)
	current = s.tuneRoughly(current, firstSquarings+1)
	roundWork := 2*s.evaluationWork() + stageEvaluations*s.schattenWork(firstSquarings+1)
	for s.rough(current.epsilon) && s.Within(1-roundWork/s.Limit) {
		current = s.diagonalised(current)
		exchanged := s.exchange(current, exchangeOptions{power: current.power(sharpness), damping: 1e-4, swaps: s.Capacity})
		next := s.tuneRoughly(s.estimate(exchanged), firstSquarings+1)
		if !(next.epsilon < current.epsilon) {
			break
		}
		current = next
	}
	if s.Within(1 - 8*s.evaluationWork()/s.Limit) {
		s.sharpen(current, sharpness/3)
	}
}

// lengthen follows a short search that left ε high with the usual one, unless the problem is too large for that.
func (s *search) lengthen() {
	if s.exchangeShare > leastExchangeShare || s.best.epsilon < shortEnough {
		return
	}
	s.exchangeShare = 0
	s.Spent = 0
	s.Limit = s.usualLimit
	s.improve(s.best)
}

// windowPart scales a number of candidates in a window. A short search takes smaller windows,
// and so more rounds, until the products with r×r matrices cost more than the sweeps.
func (s *search) windowPart(count int) int {
	if !s.short() {
		return count
	}
	return count * min(max(s.Z.Cols, 200), 600) / 600
}
