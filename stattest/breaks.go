package stattest

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/engine/hac"
	"github.com/crudevol/crudevol/internal/numeric/special"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// trim is the share of a sample at each end where no break is looked for.
const trim = 0.15

// Break is the likeliest change in the mean of a series, with its test.
type Break struct {
	Result
	Row  int       // the first period of the new regime
	Date time.Time // its date, if the series has dates

	Before, After float64 // the means of the two regimes
}

// Breaks is a list of breaks in order of time. Printing it gives a table.
type Breaks []Break

// SupF tests for a change in the mean of x at an unknown date (Andrews 1993). The statistic
// is the largest F statistic of a break outside the first and the last 15% of the sample,
// and the p-value is from its law in large samples.
//
// That law assumes that x has no autocorrelation. [WithLags] replaces the variance by a
// long-run one, which allows for some. A path as smooth as a model's correlation has so
// much that the test all but always rejects: read its dates as a description.
func SupF(x []float64, opts ...Option) (Break, error) {
	set, err := newSettings(opts)
	if err != nil {
		return Break{}, err
	}
	return supF("", x, set)
}

func supF(name string, x []float64, set settings) (Break, error) {
	s, err := newSeries(name, x)
	lags := max(set.lags, 0)
	if err == nil {
		err = s.need(max(20, 4*lags), "sup-F", lags)
	}
	if err != nil {
		return Break{}, err
	}
	e, n := s.centred(), len(x)
	b := Break{Result: Result{Test: "sup-F", Series: name, Null: "a constant mean", Lags: lags, Observations: n}}
	edge, sum, best := int(trim*float64(n)), 0.0, -1.0
	for k := 1; k <= n-edge; k++ {
		sum += e[k-1]
		if explained := sum * sum * float64(n) / (float64(k) * float64(n-k)); k >= edge && explained > best {
			b.Row, best = k, explained
		}
	}
	for _, regime := range [][]float64{e[:b.Row], e[b.Row:]} {
		vec.Affine(regime, -vec.Mean(regime), 1, regime)
	}
	b.Before, b.After = stat.Mean(x[:b.Row], nil), stat.Mean(x[b.Row:], nil)
	b.Statistic = best / max(hac.Variance(e, lags)*float64(n)/float64(n-2), 1e-30)
	b.P, b.Critical = supFTail(b.Statistic), supFCritical()
	return b, nil
}

// FindBreaks applies [SupF] to the one series of r, and again on each side of every break
// that it finds at a level such as 0.05 (Bai 1997). A regime of less than 30% of the whole
// sample is not split further.
func FindBreaks(r crudevol.Returns, level float64, opts ...Option) (Breaks, error) {
	_, set, err := prepare(r, opts)
	switch {
	case err != nil:
		return nil, err
	case r.Dim() != 1 || !(level > 0 && level < 1):
		return nil, fmt.Errorf("stattest: %w: FindBreaks takes one series and a level between 0 and 1, not %d and %v", crudevol.ErrArgument, r.Dim(), level)
	}
	var found Breaks
	for pending := [][2]int{{0, r.Len()}}; len(pending) > 0; pending = pending[1:] {
		from, to := pending[0][0], pending[0][1]
		if float64(to-from) < 2*trim*float64(r.Len()) {
			continue
		}
		b, err := supF(r.Name(0), r.Values[0][from:to], set)
		if err != nil && to-from == r.Len() { // a regime may well be constant, or too short
			return nil, err
		}
		if b.Rejects(level) {
			b.Row += from
			b.Date = r.Observation(b.Row).Date
			found, pending = append(found, b), append(pending, [2]int{from, b.Row}, [2]int{b.Row, to})
		}
	}
	slices.SortFunc(found, func(a, b Break) int { return a.Row - b.Row })
	from := 0
	for i, b := range found {
		found[i].Before, found[i].After = stat.Mean(r.Values[0][from:b.Row], nil), stat.Mean(r.Values[0][b.Row:], nil)
		if from = b.Row; i > 0 {
			found[i-1].After = found[i].Before
		}
	}
	return found, nil
}

// Dates returns the first date of each new regime, as [WithBreaks] takes them.
func (bs Breaks) Dates() (dates []time.Time) {
	for _, b := range bs {
		dates = append(dates, b.Date)
	}
	return dates
}

func (b Break) when() string {
	if b.Date.IsZero() {
		return fmt.Sprint("row ", b.Row)
	}
	return text.Date(b.Date)
}

// String returns the report.
func (b Break) String() string {
	return b.Result.String() + fmt.Sprintf("From %s the mean goes from %.4g to %.4g.\n", b.when(), b.Before, b.After)
}

// String returns the table.
func (bs Breaks) String() string {
	if len(bs) == 0 {
		return "No breaks.\n"
	}
	var rows [][]string
	for _, b := range bs {
		rows = append(rows, []string{b.when(), text.Number(b.Before, 4), text.Number(b.After, 4), figure(b.Statistic), b.pValue()})
	}
	return text.Table([]string{"New regime from", "Mean before", "Mean after", "sup-F", "p"}, rows)
}

// supFTail returns the probability that the statistic exceeds x. In the time ½·ln(s/(1−s)),
// its square root at the share s of the sample is the size of an Ornstein-Uhlenbeck process.
// The chance that this stays within ±c is a sum over the modes of its generator, found in a
// basis of cosines. Far out, the expansion of Miller and Siegmund (1982) takes over.
func supFTail(x float64) float64 {
	const modes, nodes = 24, 96
	c, span := math.Sqrt(x), math.Log((1-trim)/trim)
	switch {
	case c < 0.1:
		return 1
	case c > 5:
		return special.NormalDensity(c) * (2*span*(c-1/c) + 4/c)
	}
	at, weight, basis := make([]float64, nodes), make([]float64, nodes), make([]float64, modes)
	quad.Legendre{}.FixedLocations(at, weight, 0, c)
	generator, start := mat.NewSymDense(modes, nil), mat.NewVecDense(modes, nil)
	for k := range modes {
		generator.SetSym(k, k, math.Pow((float64(k)+0.5)*math.Pi/c, 2))
	}
	for node, y := range at {
		for k := range basis {
			basis[k] = math.Cos((float64(k)+0.5)*math.Pi*y/c) / math.Sqrt(c)
		}
		generator.SymRankOne(generator, 2*weight[node]*(y*y/4-0.5), mat.NewVecDense(modes, basis))
		start.AddScaledVec(start, 2*weight[node]*math.Sqrt(special.NormalDensity(y)), mat.NewVecDense(modes, basis))
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	eigen.Factorize(generator, true)
	eigen.VectorsTo(&vectors)
	tail := 1.0
	for k, rate := range eigen.RawValues() {
		tail -= math.Exp(-rate*span) * math.Pow(mat.Dot(vectors.ColView(k), start), 2)
	}
	return tail
}

var supFCritical = sync.OnceValue(func() CriticalValues {
	return criticalValues(func(level float64) float64 { return invertTail(supFTail, level, 20) })
})
