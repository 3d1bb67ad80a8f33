package sweep

import (
	"math"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
)

// The regressors of every window.
const (
	recent    = "recent"    // the mean square of the first asset's last five returns
	logRecent = "logRecent" // the logarithm of that, kept from running off where prices stand still
	fifth     = "fifth"     // a dummy for every fifth period, which as a rule explains nothing
)

// withRegressors returns r with those three.
func withRegressors(r crudevol.Returns) crudevol.Returns {
	const periods, floor = 5, 0.1
	squares, logs, dummy := make([]float64, r.Len()), make([]float64, r.Len()), make([]float64, r.Len())
	for t := range r.Len() {
		last := r.Values[0][max(t-periods, 0):t]
		squares[t] = vec.Dot(last, last) / periods
		logs[t] = math.Log(floor + squares[t])
		if t%periods == 0 {
			dummy[t] = 1
		}
	}
	r.Regressors = []crudevol.Regressor{
		{Name: recent, Values: squares}, {Name: logRecent, Values: logs}, {Name: fifth, Values: dummy},
	}
	return r
}
