package univariate

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/markov"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The limits on the number of regimes. Five have 35 parameters.
const (
	minRegimes = 2
	maxRegimes = 5
)

// switching is the variance equation of [SwitchingGARCH]. It is a [margin.Mixture].
type switching struct {
	regimes       int
	x             []float64 // each regime's omega, alpha and beta, and then the chain's parameters
	malformed     error     // why the public fields do not make up x
	startVariance float64   // zero for the unconditional variance
}

// regime is the coefficients of one regime.
type regime struct{ omega, alpha, beta float64 }

func (eq switching) regime(k int) regime {
	own := eq.x[k*garchParams:]
	return regime{omega: own[garchOmega], alpha: own[garchAlpha], beta: own[garchBeta]}
}

// chainAt returns where the chain's parameters begin.
func (eq switching) chainAt() int { return eq.regimes * garchParams }

// chain returns the Markov chain, and whether it has just one stationary distribution.
func (eq switching) chain() (*markov.Chain, bool) {
	chain := markov.NewChain(eq.regimes)
	return chain, chain.Set(eq.x[eq.chainAt():])
}

func (eq switching) String() string { return fmt.Sprintf("Switching GARCH of %d regimes", eq.regimes) }

func (eq switching) Check() error {
	if eq.regimes < minRegimes || eq.regimes > maxRegimes {
		return fmt.Errorf("%w: Regimes is %d: it must be from %d to %d",
			crudevol.ErrParams, eq.regimes, minRegimes, maxRegimes)
	}
	return nil
}

func (eq switching) Values() []float64 { return slices.Clone(eq.x) }

// at returns the equation with the parameters at the front of x, which it shares.
func (eq switching) at(x []float64) switching {
	return switching{regimes: eq.regimes, x: x[:eq.chainAt()+markov.Params(eq.regimes)]}
}

func (eq switching) With(x, e []float64) margin.Volatility {
	fitted := eq.at(slices.Clone(x))
	fitted.startVariance = margin.MeanSquare(e)
	return fitted
}

// pair returns the position of m[j][k] = E(h[k]·1{the regime is j}) in a vector of them all.
func (eq switching) pair(j, k int) int { return j*eq.regimes + k }

// momentMatrix returns, by rows, the matrix that takes m a period ahead:
//
//	m[j][k] ← Σ P[i][j]·(omega[k]·π[i] + alpha[k]·m[i][i] + beta[k]·m[i][k]),  summed over i
func (eq switching) momentMatrix(chain *markov.Chain) (matrix []float64, size int) {
	size = eq.regimes * eq.regimes
	matrix = make([]float64, size*size)
	for i, row := range chain.P {
		for j, p := range row {
			for k := range eq.regimes {
				own := eq.regime(k)
				weights := matrix[eq.pair(j, k)*size:]
				weights[eq.pair(i, i)] += p * own.alpha
				weights[eq.pair(i, k)] += p * own.beta
			}
		}
	}
	return matrix, size
}

// Persistence is the slower of the rates at which m and the regimes' probabilities forget the past.
// The second is the spectral radius of P − 1π′, which the bounds of a fit keep below the cap.
func (eq switching) Persistence(law.Shape) float64 {
	chain, _ := eq.chain()
	matrix, size := eq.momentMatrix(chain)
	for _, row := range chain.P {
		vec.AddScaled(row, -1, chain.Stationary)
	}
	return max(spectral.Perron(matrix, size, nil), spectral.Modulus(slices.Concat(chain.P...), eq.regimes, 0, nil))
}

// longRunVariances returns the mean of e² given each regime, and over them all. They are +Inf if
// the recursion for m has no fixed point.
func (eq switching) longRunVariances() (given []float64, overall float64) {
	chain, _ := eq.chain()
	matrix, size := eq.momentMatrix(chain)
	vec.Affine(matrix, 0, -1, matrix)
	constants := mat.NewVecDense(size, nil)
	for j, share := range chain.Stationary {
		for k := range eq.regimes {
			at := eq.pair(j, k)
			matrix[at*size+at]++
			constants.SetVec(at, share*eq.regime(k).omega)
		}
	}

	var m mat.VecDense
	if m.SolveVec(mat.NewDense(size, size, matrix), constants) != nil {
		return slices.Repeat([]float64{math.Inf(1)}, eq.regimes), math.Inf(1)
	}
	for j, share := range chain.Stationary {
		given = append(given, m.AtVec(eq.pair(j, j))/share)
		overall += m.AtVec(eq.pair(j, j))
	}
	return given, overall
}

func (eq switching) unconditionalVariance(law.Shape) float64 {
	_, overall := eq.longRunVariances()
	return overall
}

func (eq switching) fromLongRun() margin.Volatility { return eq.at(eq.x) }

func (eq switching) logMoment(law.Shape) (float64, error) { return 0, errNoLogMoment(eq) }

func (eq switching) Recursion(shape law.Shape) (stepper.Covariance, error) {
	return eq.newStepper(shape)
}

// newStepper checks the parameters and returns the stepper.
func (eq switching) newStepper(shape law.Shape) (switchingStepper, error) {
	err := checkFields(eq.malformed, notNegative("StartVariance", eq.startVariance))
	for k := range eq.regimes {
		own := eq.regime(k)
		err = checkFields(err,
			positive(fmt.Sprintf("Omega[%d]", k), own.omega),
			between(fmt.Sprintf("Alpha[%d]", k), own.alpha, 0, 1),
			between(fmt.Sprintf("Beta[%d]", k), own.beta, 0, crudevol.MaxPersistence),
		)
	}
	if err != nil {
		return switchingStepper{}, err
	}
	chain, ok := eq.chain()
	if !ok || slices.Min(chain.Stationary) < minRegimeShare {
		return switchingStepper{}, fmt.Errorf("%w: Transition is %v: every regime must be able to lead to every other",
			crudevol.ErrParams, chain.P)
	}
	if err := stepper.CheckPersistence(eq.Persistence(shape), eq.startVariance != 0, "StartVariance"); err != nil {
		return switchingStepper{}, err
	}

	if eq.startVariance == 0 {
		eq.startVariance = eq.unconditionalVariance(shape)
	}
	return switchingStepper{switching: eq, chain: chain, z: shape.Dist()}, nil
}

// minRegimeShare is the stationary probability below which a regime is taken never to occur.
const minRegimeShare = 1e-12

// switchingStepper's memory is the next variance followed by a switchingMemory.
type switchingStepper struct {
	switching
	chain *markov.Chain
	z     dist.Law
}

// switchingMemory is a view of the stepper's memory.
type switchingMemory struct {
	predicted []float64 // each regime's probability in the next period
	h         []float64 // see given
}

// given returns each regime's expected variance in the next period, given that the regime is j.
// It depends on j only in a forecast.
func (m switchingMemory) given(j int) []float64 {
	return m.h[j*len(m.predicted):][:len(m.predicted)]
}

func (eq switching) view(memory []float64) switchingMemory {
	rest := memory[nextVariance+1:]
	return switchingMemory{predicted: rest[:eq.regimes], h: rest[eq.regimes:][:eq.regimes*eq.regimes]}
}

// variance returns that of the mixture.
func (m switchingMemory) variance() (total float64) {
	for j, p := range m.predicted {
		total += p * m.given(j)[j]
	}
	return total
}

func (s switchingStepper) Start() []float64 {
	memory := slices.Repeat([]float64{s.startVariance}, 1+s.regimes+s.regimes*s.regimes)
	m := s.view(memory)
	copy(m.predicted, s.chain.Stationary)
	s.advance(m, s.startVariance)
	memory[nextVariance] = m.variance()
	return memory
}

func (s switchingStepper) Step(memory, e []float64) {
	var buffer [maxRegimes]float64
	filtered := buffer[:s.regimes]
	m := s.view(memory)
	s.filter(filtered, m, e[0])
	s.chain.Advance(m.predicted, filtered)
	s.advance(m, e[0]*e[0])
	memory[nextVariance] = m.variance()
}

// filter stores each regime's probability given the residual, by Bayes' rule.
func (s switchingStepper) filter(filtered []float64, m switchingMemory, e float64) {
	for k, p := range m.predicted {
		sd := math.Sqrt(m.given(k)[k])
		logProb, _ := s.z.LogProb(e / sd) // the distribution is valid, and the state checks what comes of e
		filtered[k] = logProb + math.Log(p/sd)
	}
	largest := slices.Max(filtered)
	var total float64
	for k, logJoint := range filtered {
		filtered[k] = math.Exp(logJoint - largest)
		total += filtered[k]
	}
	for k := range filtered {
		filtered[k] /= total
	}
}

// advance takes e² into every regime's variance.
func (s switchingStepper) advance(m switchingMemory, square float64) {
	for j := range s.regimes {
		h := m.given(j)
		for k := range h {
			own := s.regime(k)
			h[k] = own.omega + own.alpha*square + own.beta*h[k]
		}
	}
}

// Expect is the recursion of [switching.momentMatrix], for m[j][k] = predicted[j]·given(j)[k].
func (s switchingStepper) Expect(memory []float64) {
	m := s.view(memory)
	before := s.view(slices.Clone(memory))
	s.chain.Advance(m.predicted, before.predicted)
	for j, predicted := range m.predicted {
		if predicted == 0 {
			continue
		}
		h := m.given(j)
		clear(h)
		for i, p := range before.predicted {
			share := p * s.chain.P[i][j] / predicted
			past := before.given(i)
			for k := range h {
				own := s.regime(k)
				h[k] += share * (own.omega + own.alpha*past[i] + own.beta*past[k])
			}
		}
	}
	memory[nextVariance] = m.variance()
}

// Shaper returns the mixture over the regimes. In a forecast each regime has its expected variance,
// plus whatever an ARMA mean adds to the total.
func (eq switching) Shaper(shape law.Shape) stepper.Shaper {
	z := shape.Dist()
	return func(old crudevol.Law, mean, total, memory []float64) crudevol.Law {
		l, ok := old.(*law.Regimes)
		if !ok {
			l = &law.Regimes{Probabilities: make([]float64, eq.regimes), Variances: make([]float64, eq.regimes), Z: z}
		}
		m := eq.view(memory)
		fromMean := total[0] - memory[nextVariance]
		l.Mu = mean[0]
		copy(l.Probabilities, m.predicted)
		for k := range l.Variances {
			l.Variances[k] = m.given(k)[k] + fromMean
		}
		return l
	}
}
