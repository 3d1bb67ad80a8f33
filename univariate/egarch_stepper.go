package univariate

import (
	"math"

	"github.com/crudevol/crudevol/internal/engine/law"
	"github.com/crudevol/crudevol/internal/engine/margin"
	"github.com/crudevol/crudevol/internal/engine/stepper"
	"github.com/crudevol/crudevol/internal/numeric/spectral"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// egarch is the variance equation of EGARCH.
type egarch struct {
	lags
	start float64
}

func (g egarch) String() string { return g.title("EGARCH") }
func (g egarch) Check() error   { return g.checkPaired() }

func (g egarch) With(x, e []float64) margin.Volatility {
	return egarch{g.with(x), margin.MeanSquare(e)}
}

func (g egarch) Persistence(law.Shape) float64 { return spectral.Root(g.beta, 0, nil) }

func (g egarch) steady() margin.Volatility { return egarch{lags: g.lags} }

func (g egarch) unconditional(shape law.Shape) float64 {
	s := egarchStepper{g, law.NewShocks(shape), meanSize(shape), g.omega / (1 - vec.Sum(g.beta))}
	return settle(s, len(g.alpha), g.Persistence(shape))
}

func (g egarch) Recursion(shape law.Shape) (stepper.Covariance, error) {
	if err := g.checkPaired(); err != nil {
		return nil, err
	}
	if err := g.checkFinite(g.start); err != nil {
		return nil, err
	}
	if err := stepper.CheckPersistence(g.Persistence(shape), g.start != 0, "StartVariance"); err != nil {
		return nil, err
	}
	if g.start == 0 {
		return egarchStepper{g, law.NewShocks(shape), meanSize(shape), g.omega / (1 - vec.Sum(g.beta))}, nil
	}
	return egarchStepper{g, law.NewShocks(shape), meanSize(shape), math.Log(g.start)}, nil
}

// egarchStepper's memory is the next variance and three histories, each a value
// followed by the past |z| − E|z|, z and ln h, newest first. The first holds ln h.
// The others serve forecasts: they follow the response of ln h to one |z| and to
// one z. Last comes how far the shocks to come raise ln E h above E ln h.
type egarchStepper struct {
	egarch
	shocks   *law.Shocks
	size     float64 // E|z|
	logStart float64
}

func (g egarchStepper) parts(memory []float64) (logs, toSize, toSign []float64, lift *float64) {
	n := (len(memory) - 2) / 3
	return memory[1:][:n], memory[1+n:][:n], memory[1+2*n:][:n], &memory[1+3*n]
}

func (g egarchStepper) Start() []float64 {
	memory := make([]float64, 2+3*len(g.Values()))
	logs, toSize, toSign, _ := g.parts(memory)
	logs[0] = g.logStart
	vec.Fill(g.at(logs).beta, g.logStart)
	memory[0] = math.Exp(g.advance(logs, 0, 0))
	g.omega = 0
	g.advance(toSize, 1, 0)
	g.advance(toSign, 0, 1)
	return memory
}

func (g egarchStepper) Step(memory, e []float64) {
	logs, _, _, _ := g.parts(memory)
	z := e[0] / math.Sqrt(memory[0])
	memory[0] = math.Exp(g.advance(logs, math.Abs(z)-g.size, z))
}

func (g egarchStepper) Expect(memory []float64) {
	logs, toSize, toSign, lift := g.parts(memory)
	*lift += g.shocks.LogMeanExp(func(z float64) float64 { return toSize[0]*(math.Abs(z)-g.size) + toSign[0]*z })
	memory[0] = math.Exp(g.advance(logs, 0, 0) + *lift)
	g.omega = 0
	g.advance(toSize, 0, 0)
	g.advance(toSign, 0, 0)
}

func (g egarchStepper) advance(history []float64, size, z float64) float64 {
	past := g.at(history)
	vec.Push(past.alpha, size)
	vec.Push(past.gamma, z)
	vec.Push(past.beta, history[0])
	history[0] = g.apply(past)
	return history[0]
}
