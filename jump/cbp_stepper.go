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

// cbp is the stepper of a valid CBPGARCH. Its memory is the next H, packed, and the
// three intensities.
type cbp CBPGARCH

func (m *CBPGARCH) stepper() stepper.Model {
	out := stepper.Model{Name: "jump: CBP-GARCH", Err: errNil}
	if m == nil {
		return out
	}
	c := cbp(*m)
	if out.Err = m.validate(); out.Err == nil && !definite(c.Start()) {
		out.Err = invalid("C, A and B give a first H that is not positive definite")
	}
	out.Recursion = &c
	return out
}

func (m *CBPGARCH) fitted() bool {
	return *m != CBPGARCH{Form: m.Form, ConstantIntensity: m.ConstantIntensity}
}

func (m *CBPGARCH) validate() error {
	if err := m.Form.check(); err != nil {
		return err
	}
	symmetric := func(x [2][2]float64) bool { return x[0][1] == x[1][0] }
	start, started := pack(m.StartCov), m.StartCov != [2][2]float64{}
	switch {
	case !m.fitted():
		return errNotFitted
	case !vec.Finite(slices.Concat(m.values(), start[:], m.StartSquares[:])):
		return invalid("one of them is not finite")
	case m.Form == DiagonalVECH && (!symmetric(m.C) || !symmetric(m.A) || !symmetric(m.B)):
		return invalid("the form DiagonalVECH needs symmetric C, A and B")
	case m.Form == DiagonalVECH && min(m.C[0][0], m.C[1][1], m.A[0][0], m.A[1][1], m.B[0][0], m.B[1][1]) < 0:
		return invalid("the form DiagonalVECH needs diagonals of C, A and B that are not negative")
	case m.Form != DiagonalVECH && m.C[0][1] != 0:
		return invalid("C is not lower triangular")
	case m.Form == DiagonalBEKK && [...]float64{m.A[0][1], m.A[1][0], m.B[0][1], m.B[1][0]} != [4]float64{}:
		return invalid("the form DiagonalBEKK needs diagonal A and B")
	case min(slices.Min(m.Delta[:]), slices.Min(m.Lambda[:]), slices.Min(m.StartSquares[:])) < 0 || math.Abs(m.Rho) > 1:
		return invalid("Delta, Lambda and StartSquares must not be negative, and Rho must lie from -1 to 1")
	case m.ConstantIntensity && m.Eta != [4]float64{}:
		return invalid("ConstantIntensity needs Eta to be zero")
	case started && (!symmetric(m.StartCov) || !definite(start[:])):
		return invalid("StartCov is not symmetric and positive definite")
	}
	return stepper.CheckPersistence(m.shape().persistence(m.values()[2:], nil), started, "StartCov")
}

func (f Form) check() error {
	if f < DiagonalBEKK || f > DiagonalVECH {
		return invalid("Form is not DiagonalBEKK, FullBEKK or DiagonalVECH")
	}
	return nil
}

func pack(m [2][2]float64) [3]float64   { return [3]float64{m[0][0], m[1][0], m[1][1]} }
func unpack(m [3]float64) [2][2]float64 { return [2][2]float64{{m[0], m[1]}, {m[1], m[2]}} }
func definite(h []float64) bool         { return h[0] > 0 && h[0]*h[2] > h[1]*h[1] }

func (c *cbp) Start() []float64 {
	start := pack(c.StartCov)
	memory := append(start[:], 0, 0, 0)
	c.advance(memory, start, c.StartSquares)
	for range 100_000 { // without a start, the expected values settle at the long-run ones
		last := [6]float64(memory)
		if start != [3]float64{} {
			break
		}
		l := c.lawAt(memory)
		if c.expect(memory, &l); last == [6]float64(memory) {
			break
		}
	}
	return memory
}

// advance takes in the packed products of the residuals, and the squared returns.
func (c *cbp) advance(memory []float64, products [3]float64, squares [2]float64) {
	news, h := unpack(products), unpack([3]float64(memory))
	for m, at := range sym.Pairs(2) {
		i, j := at.I, at.J
		if c.Form == DiagonalVECH {
			memory[m] = c.C[i][j] + c.A[i][j]*news[i][j] + c.B[i][j]*h[i][j]
			continue
		}
		memory[m] = 0
		for k := range 2 {
			memory[m] += c.C[i][k] * c.C[j][k]
			for l := range 2 {
				memory[m] += c.A[k][i]*news[k][l]*c.A[l][j] + c.B[k][i]*h[k][l]*c.B[l][j]
			}
		}
	}
	*(*[3]float64)(memory[3:]) = intensities(c.Lambda, c.Eta, squares)
}

func intensities(lambda [3]float64, eta [4]float64, squares [2]float64) [3]float64 {
	return [3]float64{
		lambda[0] + eta[0]*eta[0]*squares[0],
		lambda[1] + eta[1]*eta[1]*squares[1],
		lambda[2] + eta[2]*eta[2]*squares[0] + eta[3]*eta[3]*squares[1],
	}
}

func (c *cbp) Step(memory []float64, obs crudevol.Observation) error {
	r0, r1 := obs.Values[0], obs.Values[1]
	e0, e1 := r0-c.Mu[0], r1-c.Mu[1]
	c.advance(memory, [3]float64{e0 * e0, e0 * e1, e1 * e1}, [2]float64{r0 * r0, r1 * r1})
	if vec.Finite(memory) && !definite(memory) {
		return fmt.Errorf("%w: after these returns the diffusion covariance is not positive definite, which the form %v does not rule out; refit, or use a BEKK form",
			crudevol.ErrParams, c.Form)
	}
	return nil
}

// expect advances a period whose law is l, without its returns.
func (c *cbp) expect(memory []float64, l *cbpLaw) {
	cov := [3]float64{l.Cov(0, 0), l.Cov(0, 1), l.Cov(1, 1)}
	c.advance(memory, cov, [2]float64{cov[0] + c.Mu[0]*c.Mu[0], cov[2] + c.Mu[1]*c.Mu[1]})
}

func (c *cbp) Complete(_ []float64, obs *crudevol.Observation, _ *rand.Rand) { obs.Levels = nil }

func (c *cbp) lawAt(memory []float64) cbpLaw {
	return cbpLaw{mu: c.Mu, h: [3]float64(memory), lambda: [3]float64(memory[3:]), theta: c.Theta, delta: c.Delta, rho: c.Rho}
}

func (c *cbp) Law(old crudevol.Law, memory []float64) crudevol.Law {
	l, ok := old.(*cbpLaw)
	if !ok {
		l = new(cbpLaw)
	}
	*l = c.lawAt(memory)
	return l
}

// Forecast puts the correction of E√(ij) into each law's correlation of jump sizes.
func (c *cbp) Forecast(memory []float64, horizon int) []crudevol.Law {
	const longest = 250 // periods to simulate; later ones keep the last correction
	corrections := []float64{1}
	if c.Eta != [4]float64{} {
		corrections = c.corrections(memory, min(horizon, longest))
	}
	laws := make([]crudevol.Law, horizon)
	for k := range laws {
		l := c.lawAt(memory)
		l.rho = min(max(l.rho*corrections[min(k, len(corrections)-1)], -1), 1)
		c.expect(memory, &l)
		laws[k] = &l
	}
	return laws
}

// corrections returns for each period the mean of E√(ij) over simulated futures, as
// a multiple of its value at their mean intensities. The ratio has far less noise
// than either.
func (c *cbp) corrections(memory []float64, horizon int) []float64 {
	const futures = 400
	states, rng := vec.Rows(futures, len(memory)), crudevol.Settings{}.Rand(0)
	for _, state := range states {
		copy(state, memory)
	}
	out, obs := slices.Repeat([]float64{1}, horizon), crudevol.Observation{Values: make([]float64, 2)}
	for k := 1; k < horizon; k++ {
		var root float64
		var mean [3]float64
		for _, state := range states {
			if l := c.lawAt(state); l.Rand(obs.Values, rng) != nil || c.Step(state, obs) != nil || !vec.Finite(state) {
				copy(state, memory) // a future that breaks down begins again
			}
			root += poisson.RootProduct([3]float64(state[3:])) / futures
			vec.AddScaled(mean[:], 1.0/futures, state[3:])
		}
		if root > 0 {
			out[k] = root / poisson.RootProduct(mean)
		}
	}
	return out
}
