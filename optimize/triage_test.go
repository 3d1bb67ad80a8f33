package optimize

import (
	"math"
	"testing"
)

// twoHills has local maxima near x = ±1, of which the right one is higher.
type twoHills struct{}

func (twoHills) Eval(x, grad []float64) float64 {
	well := x[0]*x[0] - 1
	grad[0] = -4*well*x[0] + 0.1
	return -well*well + 0.1*x[0]
}

type exactHills struct{ twoHills }

func (exactHills) NegativeHessian(x, dst []float64) { dst[0] = 12*x[0]*x[0] - 4 }

func searchWith(t *testing.T, objective Objective, triage Triage, starts ...[]float64) []Result {
	t.Helper()
	problem := Problem{NewObjective: func() Objective { return objective }}
	results, err := Search(t.Context(), problem, starts, Settings{GradientTol: 1e-9, Triage: triage})
	if err != nil {
		t.Fatal(err)
	}
	return results
}

func TestTriageFinishesOnlyTheHighestClimb(t *testing.T) {
	left, right := []float64{-1.6}, []float64{1.6}
	whole := searchWith(t, twoHills{}, Triage{}, left, right)
	triage := Triage{GradientTol: 0.1, GainTol: 1e-3}
	spared := searchWith(t, twoHills{}, triage, left, right)

	high, low := spared[0], spared[1]
	if high.Status != Converged || high.Start != 1 || high.X[0] != whole[0].X[0] {
		t.Errorf("the highest climb is %+v, and without triage %+v", high, whole[0])
	}
	cheaper := low.Evaluations < whole[1].Evaluations
	if low.Status != NearlyConverged || low.Start != 0 || !cheaper || math.Abs(low.Value-whole[1].Value) > 1e-3 {
		t.Errorf("the lower climb is %+v, and without triage %+v", low, whole[1])
	}

	exact := searchWith(t, exactHills{}, triage, left, right)[0]
	if exact.Status != Converged || math.Abs(exact.X[0]-high.X[0]) > 1e-9 || exact.X[0] == high.X[0] {
		t.Errorf("by its exact Hessian the climb is %+v, and without %+v", exact, high)
	}

	triage.Known = new(1.0)
	if below := searchWith(t, twoHills{}, triage, left, right)[0]; below.Status != NearlyConverged {
		t.Errorf("a climb below a known maximum %v", below.Status)
	}
}

// The climb from the far right is the lower after one step, and the higher in the end.
func TestAProtectedStartLastsToTheLastRound(t *testing.T) {
	problem := Problem{NewObjective: func() Objective { return twoHills{} }}
	for protected, winner := range []int{1, 0} {
		settings := Settings{Rounds: []Round{{Steps: 1, Keep: 1}, {Steps: 50, Keep: 1}}, Protected: protected}
		results, err := Search(t.Context(), problem, [][]float64{{3.3}, {-1}}, settings)
		if err != nil || results[0].Start != winner || results[0].Status != Converged {
			t.Errorf("with %d protected the results are %+v, %v", protected, results, err)
		}
	}
}

func TestTriageGivesUpAtAKink(t *testing.T) {
	const limit = 8
	kinked := Func(func(x, grad []float64) float64 {
		grad[0] = -2*x[0] - math.Copysign(1e-4, x[0])
		return -x[0]*x[0] - 1e-4*math.Abs(x[0])
	})
	triage := Triage{GradientTol: 1e-3, GainTol: 1e-6}
	patient := searchWith(t, kinked, triage, []float64{0.7})[0]
	triage.MaxBacktracks = limit
	hasty := searchWith(t, kinked, triage, []float64{0.7})[0]
	if hasty.Status != Stalled || math.Abs(hasty.X[0]) > 1e-4 || 2*hasty.Evaluations > patient.Evaluations {
		t.Errorf("with a limit the climb is %+v, and without %+v", hasty, patient)
	}
}
