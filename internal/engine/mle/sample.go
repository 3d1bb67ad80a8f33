package mle

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// Sample is returns that are fit to estimate from, with the moments that scale
// the parameters and the labels that name them.
type Sample struct {
	crudevol.Returns
	Mean, Variance []float64

	// Labels name the assets inside parameter names. They are distinct, and
	// empty for a univariate model, whose parameters need none.
	Labels []string
}

// NewSample checks that r is valid, and that no asset is constant or a linear
// combination of the others.
func NewSample(r crudevol.Returns) (Sample, error) {
	if err := r.Validate(); err != nil {
		return Sample{}, err
	}
	s := Sample{Returns: r, Mean: make([]float64, r.Dim()), Variance: make([]float64, r.Dim()), Labels: labels(r)}
	if err := s.checkLength(0); err != nil {
		return Sample{}, err
	}
	space := vec.NewSpace(r.Len())
	defer space.Release()
	centred := space.Row()
	for i, y := range r.Values {
		mean := vec.Mean(y)
		vec.Affine(centred, -mean, 1, y)
		variance, name := vec.Dot(centred, centred)/float64(len(y)), text.Printable(r.Name(i))
		switch {
		case !(variance < 1e60):
			t := slices.IndexFunc(y, func(v float64) bool { return math.Abs(v) > 1e29 })
			return Sample{}, fmt.Errorf("%w: %s is %g %s: returns that large cannot be fitted; correct or rescale them",
				crudevol.ErrData, name, y[t], r.When(t))
		case variance <= 1e-20*mean*mean && (mean != 0 || slices.Max(y) == 0):
			return Sample{}, fmt.Errorf("%w: %s is constant, at %g: there is no volatility to fit", crudevol.ErrData, name, y[0])
		case variance < 1e-60:
			return Sample{}, fmt.Errorf("%w: %s varies by less than 1e-30; rescale it", crudevol.ErrData, name)
		}
		s.Mean[i], s.Variance[i] = mean, variance
	}
	return s, s.checkIndependent()
}

// checkLength reports whether the sample is long enough for a model with the
// given number of parameters: five numbers for each, and 30 periods at least.
func (s Sample) checkLength(params int) error {
	if need := max(30, s.Dim()+2, 5*params/s.Dim()); s.Len() < need {
		return fmt.Errorf("%w: the sample is too short: %d returns of %s, and the model needs at least %d",
			crudevol.ErrData, s.Len(), text.Printable(s.Name(0)), need)
	}
	return nil
}

// checkIndependent takes the Cholesky factor of the correlation matrix, whose
// i'th pivot is the share of asset i's variance that earlier assets leave open.
func (s Sample) checkIndependent() error {
	if s.Dim() == 1 {
		return nil
	}
	corr, factor := s.Correlation(), vec.Rows(s.Dim(), s.Dim())
	for i := range corr {
		for j := range i {
			factor[i][j] = (corr[i][j] - vec.Dot(factor[i][:j], factor[j])) / factor[j][j]
		}
		if open := 1 - vec.Dot(factor[i][:i], factor[i]); open > 1e-10 {
			factor[i][i] = math.Sqrt(open)
			continue
		}
		cause := "is a linear combination of the assets before it"
		if j := slices.IndexFunc(corr[i][:i], func(c float64) bool { return c*c > 1-1e-9 }); j >= 0 {
			cause = "duplicates " + text.Printable(s.Name(j)) + ", with which it is perfectly correlated"
		}
		return fmt.Errorf("%w: %s %s; drop one of them", crudevol.ErrData, text.Printable(s.Name(i)), cause)
	}
	return nil
}

// Correlation returns the sample correlation matrix.
func (s Sample) Correlation() [][]float64 {
	space := vec.NewSpace(s.Len())
	defer space.Release()
	z, corr := space.Rows(s.Dim()), vec.Rows(s.Dim(), s.Dim())
	for i, y := range s.Values {
		scale := 1 / math.Sqrt(s.Variance[i]*float64(len(y)))
		vec.Affine(z[i], -s.Mean[i], 1, y)
		vec.Affine(z[i], 0, scale, z[i])
		for j := range i {
			corr[i][j] = vec.Dot(z[i], z[j])
			corr[j][i] = corr[i][j]
		}
		corr[i][i] = 1
	}
	return corr
}

// Select returns the sample of the given assets, under the same labels.
func (s Sample) Select(assets ...int) Sample {
	out := Sample{Returns: s.Returns.Select(assets...)}
	for _, i := range assets {
		out.Mean, out.Variance = append(out.Mean, s.Mean[i]), append(out.Variance, s.Variance[i])
		out.Labels = append(out.Labels, s.Labels[i])
	}
	return out
}

// Replace returns the sample of other series for the same assets and periods.
func (s Sample) Replace(values [][]float64) (Sample, error) {
	r := s.Returns
	r.Values = values
	return NewSample(r)
}

// ParamName returns the name of a parameter, such as "alpha", "alpha2[spot]" or
// "A[spot,futures]". The first lag goes unnumbered, so that a model and one of
// higher order share their common names.
func (s Sample) ParamName(symbol string, lag int, assets ...int) string {
	if lag > 1 {
		symbol += strconv.Itoa(lag)
	}
	if len(assets) == 0 || s.Labels[assets[0]] == "" {
		return symbol
	}
	symbol += "[" + s.Labels[assets[0]]
	for _, i := range assets[1:] {
		symbol += "," + s.Labels[i]
	}
	return symbol + "]"
}

// Of returns what, followed by the asset it belongs to if there are several.
func (s Sample) Of(what string, asset int) string {
	if s.Labels[asset] == "" {
		return what
	}
	return what + " of " + s.Labels[asset]
}

// labels returns the assets' names, or their indices if the names would not
// tell them apart.
func labels(r crudevol.Returns) []string {
	if r.Dim() == 1 {
		return []string{""}
	}
	if sorted := slices.Sorted(slices.Values(r.Names)); len(slices.Compact(sorted)) == r.Dim() && sorted[0] != "" {
		return r.Names
	}
	out := make([]string, r.Dim())
	for i := range out {
		out[i] = strconv.Itoa(i)
	}
	return out
}

// CanonicalOrder sorts the assets by kurtosis, which their units do not affect.
func (s Sample) CanonicalOrder() []int {
	order, kurtosis := make([]int, s.Dim()), make([]float64, s.Dim())
	for i, y := range s.Values {
		order[i] = i
		for _, v := range y {
			square := (v - s.Mean[i]) * (v - s.Mean[i]) / s.Variance[i]
			kurtosis[i] += square * square
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(kurtosis[j], kurtosis[i]) })
	return order
}
