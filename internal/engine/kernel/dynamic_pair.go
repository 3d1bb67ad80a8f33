package kernel

import (
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// NewPairRun returns the generated likelihood of DCC for two assets without asymmetry. Its parameters
// are a, b and the distribution's.
func NewPairRun(space *vec.Space, family law.Family) *lanes.StretchRun {
	if family == law.StudentT {
		return lanes.DCCPairStudent.New(space, []int{atA, atB, atB + 1})
	}
	return lanes.DCCPairNormal.New(space, []int{atA, atB})
}

// LoadPair gives such a run the standardized residuals z, and their mean products as QBar.
func LoadPair(run *lanes.StretchRun, z [][]float64) {
	n := float64(len(z[0]))
	qBar := [...]float64{vec.Dot(z[0], z[0]) / n, vec.Dot(z[0], z[1]) / n, vec.Dot(z[1], z[1]) / n}
	run.Load(lanes.Data{Known: qBar[:], Shared: z})
}

// dynamicPair is that run as a Likelihood. It has no derivatives in z, so moving residuals are left to
// the general likelihood.
type dynamicPair struct {
	loading
	general onDemand
	run     *lanes.StretchRun // made by the first Value that needs it

	// These are of the last Value.
	x        []float64
	grad     [atB + 2]float64
	scores   [][]float64 // made by the first Score
	isScored bool
}

func (k *dynamicPair) Value(x []float64, z [][]float64) float64 {
	k.x = x
	k.general.current, k.isScored = false, false
	if k.use == MovingResiduals {
		return k.general.value(x, z)
	}
	if k.run == nil {
		k.run = NewPairRun(k.general.Space, k.general.Family)
	}
	if k.needsLoading() {
		LoadPair(k.run, z)
	}

	logLik := k.run.Eval(x, k.grad[:len(x)], nil)
	if !vec.IsFinite(logLik) { // a product may only have left the range of float64
		return k.general.value(x, z)
	}
	return logLik
}

func (k *dynamicPair) Gradient(grad []float64, gz [][]float64) {
	if k.general.current {
		k.general.made.Gradient(grad, gz)
		return
	}
	copy(grad, k.grad[:])
}

func (k *dynamicPair) Score(dst []float64, param int, dz [][]float64) {
	if k.general.current {
		k.general.made.Score(dst, param, dz)
		return
	}
	if k.scores == nil {
		k.scores = k.general.Space.Rows(len(k.x))
	}
	if !k.isScored {
		k.run.Scores(k.x, k.scores)
		k.isScored = true
	}
	if LocalIndex(param, 0, len(k.scores)) == NoParam {
		clear(dst)
		return
	}
	copy(dst, k.scores[param])
}
