package markov

import (
	"math"

	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// Filter infers the states of a chain from the density f[k][t] of each period's observation in
// each state. From the stationary distribution,
//
//	L[t]           = Σ predicted[k][t]·f[k][t]
//	filtered[k][t] = predicted[k][t]·f[k][t]/L[t]
//	predicted[t+1] = filtered[t]·P
//
// Run comes first, and then Smooth and Gradient, or any number of calls of Score. No method allocates.
type Filter struct {
	*Chain

	// Density holds f, which the caller sets before each Run. A period's densities may all be
	// scaled by one factor, which the log-likelihood then includes.
	Density [][]float64

	// Filtered and Smoothed hold each state's probability given the observations up to the
	// period, and given all of them.
	Filtered, Smoothed [][]float64

	likelihoods []float64   // L, and after Run its inverse
	ratio       [][]float64 // f/L, in the place of Density
	ahead       [][]float64 // the derivative of the log-likelihood in the predicted probabilities
	now, next   []float64
}

// NewFilter returns a filter of the given number of states, for series of the space's length.
func NewFilter(states int, space *vec.Space) *Filter {
	density := space.Rows(states)
	return &Filter{
		Chain:       NewChain(states),
		Density:     density,
		Filtered:    space.Rows(states),
		Smoothed:    space.Rows(states),
		likelihoods: space.Row(),
		ratio:       density,
		ahead:       space.Rows(states),
		now:         make([]float64, states),
		next:        make([]float64, states),
	}
}

// Run returns the log-likelihood, or NaN if a probability of staying is negative. It overwrites Density.
func (f *Filter) Run() float64 {
	for i, row := range f.P {
		if row[i] < 0 {
			return math.NaN()
		}
	}
	if len(f.P) == 2 {
		f.runTwo()
	} else {
		f.runAny()
	}

	logLik := vec.SumLog(f.likelihoods)
	vec.Inv(f.likelihoods, f.likelihoods)
	for k := range f.P {
		vec.Mul(f.ratio[k], f.Density[k], f.likelihoods)
	}
	return logLik
}

func (f *Filter) runAny() {
	predicted, filtered := f.next, f.now
	copy(predicted, f.Stationary)
	for t := range f.likelihoods {
		var total float64
		for k, p := range predicted {
			filtered[k] = p * f.Density[k][t]
			total += filtered[k]
		}
		f.likelihoods[t] = total
		inverse := 1 / total
		for k := range filtered {
			filtered[k] *= inverse
			f.Filtered[k][t] = filtered[k]
		}
		f.Advance(predicted, filtered)
	}
}

// runTwo is runAny for two states, which stay in registers. It divides last, so that the next
// prediction need not wait for it as long.
func (f *Filter) runTwo() {
	n := len(f.likelihoods)
	f0, f1 := f.Density[0][:n], f.Density[1][:n]
	filtered0, filtered1 := f.Filtered[0][:n], f.Filtered[1][:n]
	p00, p01, p10, p11 := f.P[0][0], f.P[0][1], f.P[1][0], f.P[1][1]
	predicted0, predicted1 := f.Stationary[0], f.Stationary[1]
	for t := range f.likelihoods {
		joint0, joint1 := predicted0*f0[t], predicted1*f1[t]
		total := joint0 + joint1
		inverse := 1 / total
		f.likelihoods[t] = total
		filtered0[t], filtered1[t] = joint0*inverse, joint1*inverse
		predicted0 = (joint0*p00 + joint1*p10) * inverse
		predicted1 = (joint0*p01 + joint1*p11) * inverse
	}
}

// Smooth sets Smoothed, which is also the derivative of the log-likelihood in ln f. From b = 1 in
// the last period,
//
//	smoothed[k][t] = filtered[k][t]·b[k][t]
//	ahead[k][t]    = b[k][t]·f[k][t]/L[t]
//	b[t-1]         = P·ahead[t]
func (f *Filter) Smooth() {
	if len(f.P) == 2 {
		f.backTwo()
	} else {
		f.backAny()
	}
	for k, b := range f.Smoothed {
		vec.Mul(f.ahead[k], b, f.ratio[k])
		vec.Mul(b, b, f.Filtered[k])
	}
}

// backAny stores b in Smoothed.
func (f *Filter) backAny() {
	b, ahead := f.now, f.next
	vec.Fill(b, 1)
	for t := len(f.likelihoods) - 1; t >= 0; t-- {
		for k, v := range b {
			f.Smoothed[k][t] = v
			ahead[k] = v * f.ratio[k][t]
		}
		for i, row := range f.P {
			var sum float64
			for j, v := range ahead {
				sum += row[j] * v
			}
			b[i] = sum
		}
	}
}

// backTwo is backAny for two states.
func (f *Filter) backTwo() {
	n := len(f.likelihoods)
	ratio0, ratio1 := f.ratio[0][:n], f.ratio[1][:n]
	out0, out1 := f.Smoothed[0][:n], f.Smoothed[1][:n]
	p00, p01, p10, p11 := f.P[0][0], f.P[0][1], f.P[1][0], f.P[1][1]
	b0, b1 := 1.0, 1.0
	for t := n - 1; t >= 0; t-- {
		out0[t], out1[t] = b0, b1
		b0, b1 = p00*ratio0[t]*b0+p01*ratio1[t]*b1, p10*ratio0[t]*b0+p11*ratio1[t]*b1
	}
}

// Gradient stores the derivatives in the chain's parameters. It follows Smooth. A move from i to j has
//
//	Σ filtered[i][t-1]·(ahead[j][t] − ahead[i][t]) + dπ·ahead[0]
func (f *Filter) Gradient(grad []float64) {
	for param := range Params(len(f.P)) {
		from, to := Move(len(f.P), param)
		grad[param] = vec.Dot(f.ahead[to][1:], f.Filtered[from]) - vec.Dot(f.ahead[from][1:], f.Filtered[from])
		f.StationaryBy(f.now, param)
		for k, d := range f.now {
			grad[param] += d * f.ahead[k][0]
		}
	}
}

// Score stores the derivative of each ln L[t] when ln f moves by dLogF, and one of the chain's
// parameters by one, unless param is negative:
//
//	dJoint[k]    = dPredicted[k]·f[k]/L + filtered[k]·dLogF[k]
//	score        = Σ dJoint[k]
//	dFiltered[k] = dJoint[k] − filtered[k]·score
//	dPredicted   = dFiltered·P + filtered·dP
func (f *Filter) Score(dst []float64, param int, dLogF [][]float64) {
	dPredicted, dFiltered := f.next, f.now
	clear(dPredicted)
	var from, to int
	if param >= 0 {
		from, to = Move(len(f.P), param)
		f.StationaryBy(dPredicted, param)
	}
	for t := range dst {
		var score float64
		for k, d := range dPredicted {
			dFiltered[k] = d*f.ratio[k][t] + f.Filtered[k][t]*dLogF[k][t]
			score += dFiltered[k]
		}
		dst[t] = score
		for k := range dFiltered {
			dFiltered[k] -= f.Filtered[k][t] * score
		}
		f.Advance(dPredicted, dFiltered)
		if param >= 0 {
			dPredicted[to] += f.Filtered[from][t]
			dPredicted[from] -= f.Filtered[from][t]
		}
	}
}
