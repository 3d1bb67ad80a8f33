package jump

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/jump/internal/poisson"
)

// cbpStepper is the recursion of a valid CBPGARCH, one observation at a time. Its memory is the
// next H, packed, and then the three intensities.
type cbpStepper CBPGARCH

// cbpMemory is the length of that memory.
const cbpMemory = packedSize + jumpKinds

func (m *CBPGARCH) stepper() stepper.Model {
	out := stepper.Model{Name: "jump: CBP-GARCH", Err: errNil}
	if m == nil {
		return out
	}
	c := cbpStepper(*m)
	out.Err = m.validate()
	if out.Err == nil && !positiveDefinite(c.Start()) {
		out.Err = invalid("C, A and B give a first H that is not positive definite")
	}
	out.Recursion = &c
	return out
}

// fitted reports whether any parameter is set.
func (m *CBPGARCH) fitted() bool {
	return *m != CBPGARCH{Form: m.Form, ConstantIntensity: m.ConstantIntensity}
}

func (m *CBPGARCH) validate() error {
	if err := m.Form.check(); err != nil {
		return err
	}
	if !m.fitted() {
		return errNotFitted
	}
	start := pack(m.StartCov)
	if !vec.Finite(slices.Concat(m.values(), start[:], m.StartSquares[:])) {
		return invalid("one of them is not finite")
	}
	if err := m.validateMatrices(); err != nil {
		return err
	}

	hasStart := m.StartCov != [2][2]float64{}
	lowest := min(slices.Min(m.Delta[:]), slices.Min(m.Lambda[:]), slices.Min(m.StartSquares[:]))
	switch {
	case lowest < 0 || math.Abs(m.Rho) > 1:
		return invalid("Delta, Lambda and StartSquares must not be negative, and Rho must lie from -1 to 1")
	case m.ConstantIntensity && m.Eta != [4]float64{}:
		return invalid("ConstantIntensity needs Eta to be zero")
	case hasStart && (!symmetric(m.StartCov) || !positiveDefinite(start[:])):
		return invalid("StartCov is not symmetric and positive definite")
	}
	persistence := m.shape().persistence(m.values()[cbpMeans:], nil)
	return stepper.CheckPersistence(persistence, hasStart, "StartCov")
}

// validateMatrices checks that C, A and B suit the form.
func (m *CBPGARCH) validateMatrices() error {
	if m.Form == DiagonalVECH {
		if !symmetric(m.C) || !symmetric(m.A) || !symmetric(m.B) {
			return invalid("the form DiagonalVECH needs symmetric C, A and B")
		}
		if min(m.C[0][0], m.C[1][1], m.A[0][0], m.A[1][1], m.B[0][0], m.B[1][1]) < 0 {
			return invalid("the form DiagonalVECH needs diagonals of C, A and B that are not negative")
		}
		return nil
	}
	if m.C[0][1] != 0 {
		return invalid("C is not lower triangular")
	}
	if m.Form == DiagonalBEKK && (!diagonal(m.A) || !diagonal(m.B)) {
		return invalid("the form DiagonalBEKK needs diagonal A and B")
	}
	return nil
}

func (f Form) check() error {
	if f < DiagonalBEKK || f > DiagonalVECH {
		return invalid("Form is not DiagonalBEKK, FullBEKK or DiagonalVECH")
	}
	return nil
}

// Start returns the memory before the first observation.
func (c *cbpStepper) Start() []float64 {
	start := pack(c.StartCov)
	memory := make([]float64, cbpMemory)
	copy(memory, start[:])
	c.advance(memory, start, c.StartSquares)
	if start == [packedSize]float64{} {
		c.advanceToLongRun(memory)
	}
	return memory
}

// advanceToLongRun follows the expected values until they stop changing.
func (c *cbpStepper) advanceToLongRun(memory []float64) {
	const maxPeriods = 100_000
	for range maxPeriods {
		previous := [cbpMemory]float64(memory)
		l := c.lawAt(memory)
		c.expect(memory, &l)
		if previous == [cbpMemory]float64(memory) {
			return
		}
	}
}

// advance takes in the packed products of the residuals, and the squared returns.
func (c *cbpStepper) advance(memory []float64, products [3]float64, squares [2]float64) {
	outer := unpack(products)
	h := unpack([packedSize]float64(memory))
	for m, at := range sym.Pairs(2) {
		i, j := at.I, at.J
		if c.Form == DiagonalVECH {
			memory[m] = c.C[i][j] + c.A[i][j]*outer[i][j] + c.B[i][j]*h[i][j]
			continue
		}
		memory[m] = 0
		for k := range 2 {
			memory[m] += c.C[i][k] * c.C[j][k]
			for l := range 2 {
				memory[m] += c.A[k][i]*outer[k][l]*c.A[l][j] + c.B[k][i]*h[k][l]*c.B[l][j]
			}
		}
	}
	lambda := intensities(c.Lambda, c.Eta, squares)
	copy(memory[packedSize:], lambda[:])
}

// intensities returns λ₁, λ₂ and λ₃ after a period with the given squared returns.
func intensities(lambda [3]float64, eta [4]float64, squares [2]float64) [3]float64 {
	return [3]float64{
		lambda[0] + eta[0]*eta[0]*squares[0],
		lambda[1] + eta[1]*eta[1]*squares[1],
		lambda[2] + eta[2]*eta[2]*squares[0] + eta[3]*eta[3]*squares[1],
	}
}

func (c *cbpStepper) Step(memory []float64, obs crudevol.Observation) error {
	r0, r1 := obs.Values[0], obs.Values[1]
	e0, e1 := r0-c.Mu[0], r1-c.Mu[1]
	c.advance(memory, [3]float64{e0 * e0, e0 * e1, e1 * e1}, [2]float64{r0 * r0, r1 * r1})
	if vec.Finite(memory) && !positiveDefinite(memory) {
		return fmt.Errorf("%w: after these returns the diffusion covariance is not positive definite, "+
			"which the form %v does not rule out; refit, or use a BEKK form",
			crudevol.ErrParams, c.Form)
	}
	return nil
}

// expect advances a period whose distribution is l, without its returns.
func (c *cbpStepper) expect(memory []float64, l *cbpLaw) {
	cov := [3]float64{l.Cov(0, 0), l.Cov(0, 1), l.Cov(1, 1)}
	c.advance(memory, cov, [2]float64{cov[0] + c.Mu[0]*c.Mu[0], cov[2] + c.Mu[1]*c.Mu[1]})
}

func (c *cbpStepper) Complete(_ []float64, obs *crudevol.Observation, _ *rand.Rand) { obs.Levels = nil }

// lawAt returns the distribution of the period that memory describes.
func (c *cbpStepper) lawAt(memory []float64) cbpLaw {
	return cbpLaw{
		mu:     c.Mu,
		h:      [packedSize]float64(memory),
		lambda: [jumpKinds]float64(memory[packedSize:]),
		theta:  c.Theta,
		delta:  c.Delta,
		rho:    c.Rho,
	}
}

func (c *cbpStepper) Law(old crudevol.Law, memory []float64) crudevol.Law {
	l, ok := old.(*cbpLaw)
	if !ok {
		l = new(cbpLaw)
	}
	*l = c.lawAt(memory)
	return l
}

// Forecast puts the correction of E√(ij) into each distribution's correlation of jump sizes.
func (c *cbpStepper) Forecast(memory []float64, horizon int) []crudevol.Law {
	const maxSimulated = 250 // periods to simulate; later ones keep the last correction
	corrections := []float64{1}
	if c.Eta != [4]float64{} {
		corrections = c.corrections(memory, min(horizon, maxSimulated))
	}
	laws := make([]crudevol.Law, horizon)
	for k := range laws {
		l := c.lawAt(memory)
		correction := corrections[min(k, len(corrections)-1)]
		l.rho = min(max(l.rho*correction, -1), 1)
		c.expect(memory, &l)
		laws[k] = &l
	}
	return laws
}

// corrections returns for each period the mean of E√(ij) over simulated paths, as
// a multiple of its value at their mean intensities. The ratio has far less noise
// than either.
func (c *cbpStepper) corrections(memory []float64, horizon int) []float64 {
	const paths = 400
	states := vec.Rows(paths, len(memory))
	for _, state := range states {
		copy(state, memory)
	}
	rng := crudevol.Settings{}.Rand(0)
	obs := crudevol.Observation{Values: make([]float64, 2)}

	corrections := slices.Repeat([]float64{1}, horizon)
	for k := 1; k < horizon; k++ {
		var meanRoot float64
		var meanLambda [jumpKinds]float64
		for _, state := range states {
			ok := c.simulateStep(state, obs, rng)
			if !ok {
				copy(state, memory) // a path that breaks down begins again
			}
			lambda := state[packedSize:]
			meanRoot += poisson.RootProduct([jumpKinds]float64(lambda)) / paths
			vec.AddScaled(meanLambda[:], 1.0/paths, lambda)
		}
		if meanRoot > 0 {
			corrections[k] = meanRoot / poisson.RootProduct(meanLambda)
		}
	}
	return corrections
}

// simulateStep draws returns into obs, takes them in, and reports whether memory is still valid.
func (c *cbpStepper) simulateStep(memory []float64, obs crudevol.Observation, rng *rand.Rand) bool {
	l := c.lawAt(memory)
	if err := l.Rand(obs.Values, rng); err != nil {
		return false
	}
	err := c.Step(memory, obs)
	return err == nil && vec.Finite(memory)
}
