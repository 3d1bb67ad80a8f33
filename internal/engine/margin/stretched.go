package margin

import (
	"github.com/crudevol/crudevol/internal/engine/kernel"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/mle"
	"github.com/crudevol/crudevol/internal/numeric/lanes"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Stretchable is a Volatility whose whole likelihood may have a generated kernel, which gives the Hessian too.
type Stretchable interface {
	// Stretched returns the kernel under a constant mean or, if arma is set, under ARMA(1,1). It returns nil
	// if there is none for these orders and this family. has says, for each of the kernel's parameters
	// between the mean's and the distribution's, whether the equation has it.
	Stretched(arma bool, family law.Family) (k *lanes.Stretched, has []bool)
}

// newKernel returns the quickest kernel that the model has.
func (m Model) newKernel(s mle.Sample, space *vec.Space) mle.Kernel {
	staged := func() mle.Kernel { return m.newStagedKernel(s, space) }
	generated, places := m.stretched()
	if generated == nil {
		return staged()
	}
	run := generated.New(space, places)
	run.Load(lanes.Data{Known: []float64{s.Mean[0], s.Variance[0]}, Shared: s.Values})
	return kernel.InStretches(run, staged)
}

// stretched returns the model's generated kernel, or nil, and the places of its parameters among the kernel's.
func (m Model) stretched() (k *lanes.Stretched, places []int) {
	vol, ok := m.Vol.(Stretchable)
	ar, ma := m.Mean.Orders()
	if !ok || m.Mean.Moves() || max(ar, ma) > 1 {
		return nil, nil
	}
	arma := ar+ma > 0
	if arma && vec.Instructions() == vec.Plain {
		return nil, nil // without lanes, carrying so many derivatives forwards costs more than the stages' adjoint
	}
	k, ofVariance := vol.Stretched(arma, m.Shape.Family)

	has := []bool{!m.Mean.Zero[0]}
	if arma {
		has = append(has, ar > 0, ma > 0)
	}
	has = append(has, ofVariance...)
	places = make([]int, 0, len(has)+len(m.Shape.Values))
	for place, present := range has {
		if present {
			places = append(places, place)
		}
	}
	for i := range m.Shape.Values {
		places = append(places, len(has)+i)
	}
	return k, places
}
