package bootstrap

import (
	"math/rand/v2"

	"github.com/crudevol/crudevol"
)

// StationaryIndices draws the rows of one stationary bootstrap of n periods (Politis and
// Romano 1994). It joins blocks that begin anywhere, wrap around the end, and have
// geometric lengths with the given mean. A mean of 1 is the i.i.d. bootstrap.
func StationaryIndices(rng *rand.Rand, n int, meanBlock float64) []int {
	rows := make([]int, n)
	for t := range rows {
		// After the first period, a new block begins with probability 1/meanBlock.
		newBlock := t == 0 || meanBlock <= 1 || rng.Float64()*meanBlock < 1
		if newBlock {
			rows[t] = rng.IntN(n)
		} else {
			rows[t] = (rows[t-1] + 1) % n
		}
	}
	return rows
}

// SelectRows returns the given rows of each series.
func SelectRows(series [][]float64, rows []int) [][]float64 {
	var out [][]float64
	for _, s := range series {
		picked := make([]float64, len(rows))
		for t, row := range rows {
			picked[t] = s[row]
		}
		out = append(out, picked)
	}
	return out
}

// Resample returns the given rows of valid returns, without dates. Each return
// keeps the level that it ends at, its realized variance and its regressors.
func Resample(r crudevol.Returns, rows []int) crudevol.Returns {
	return crudevol.Returns{
		Names:      r.Names,
		Values:     SelectRows(r.Values, rows),
		Levels:     SelectRows(r.Levels, rows),
		Realized:   SelectRows(r.Realized, rows),
		Regressors: SelectRegressors(r.Regressors, rows),
	}
}

// SelectRegressors returns the given rows of each regressor.
func SelectRegressors(regressors []crudevol.Regressor, rows []int) []crudevol.Regressor {
	var out []crudevol.Regressor
	for _, x := range regressors {
		picked := SelectRows([][]float64{x.Values}, rows)
		out = append(out, crudevol.Regressor{Name: x.Name, Values: picked[0]})
	}
	return out
}
