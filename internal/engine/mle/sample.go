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

// The limits on a sample.
const (
	minPeriods         = 30
	minNumbersPerParam = 5
	minLongSample      = 1500

	// Within these, the powers of a variance that kernels take stay finite and positive.
	minSampleVariance = 1e-60
	maxSampleVariance = 1e60
	hugeReturn        = 1e29 // a sample beyond maxSampleVariance has a return beyond this

	// roundingVariance times the squared mean is what rounding can leave of a constant series.
	roundingVariance = 1e-20

	// minUnexplained is the share of an asset's variance that the others must leave unexplained.
	minUnexplained = 1e-10

	// duplicateR2 is the squared correlation beyond which one asset is called a duplicate of another.
	duplicateR2 = 1 - 1e-9
)

// NewSample checks that r is valid, and that no asset is constant or a linear
// combination of the others.
func NewSample(r crudevol.Returns) (Sample, error) {
	if err := r.Validate(); err != nil {
		return Sample{}, err
	}
	return sampleOfValid(r)
}

func sampleOfValid(r crudevol.Returns) (Sample, error) {
	s := Sample{Returns: r, Mean: make([]float64, r.Dim()), Variance: make([]float64, r.Dim()), Labels: labels(r)}
	if err := s.checkLength(0); err != nil {
		return Sample{}, err
	}

	space := vec.NewSpace(r.Len())
	defer space.Release()
	centred := space.Scratch(1)[0]
	for i, y := range r.Values {
		s.Mean[i] = vec.Mean(y)
		vec.Affine(centred, -s.Mean[i], 1, y)
		s.Variance[i] = vec.Dot(centred, centred) / float64(len(y))
		if err := s.checkVariance(i); err != nil {
			return Sample{}, err
		}
	}
	return s, s.checkIndependent()
}

// IsShort reports whether the sample is so short that a likelihood has more local maxima, and costs so
// little that its search can take more starts.
func (s Sample) IsShort() bool { return s.Len() < minLongSample }

// checkVariance reports whether asset i varies, on a scale that can be fitted.
func (s Sample) checkVariance(i int) error {
	y, mean, variance := s.Values[i], s.Mean[i], s.Variance[i]
	name := text.Printable(s.Name(i))
	switch {
	case variance >= maxSampleVariance || math.IsNaN(variance):
		t := slices.IndexFunc(y, func(v float64) bool { return math.Abs(v) > hugeReturn })
		return fmt.Errorf("%w: %s is %g %s: returns that large cannot be fitted; correct or rescale them",
			crudevol.ErrData, name, y[t], s.When(t))
	case variance <= roundingVariance*mean*mean && (mean != 0 || slices.Max(y) == 0):
		return fmt.Errorf("%w: %s is constant, at %g: there is no volatility to fit", crudevol.ErrData, name, y[0])
	case variance < minSampleVariance:
		return fmt.Errorf("%w: %s varies by less than 1e-30; rescale it", crudevol.ErrData, name)
	}
	return nil
}

// checkLength reports whether the sample is long enough for a model with the
// given number of parameters.
func (s Sample) checkLength(params int) error {
	need := max(minPeriods, s.Dim()+2, minNumbersPerParam*params/s.Dim())
	if s.Len() < need {
		return fmt.Errorf("%w: the sample is too short: %d returns of %s, and the model needs at least %d",
			crudevol.ErrData, s.Len(), text.Printable(s.Name(0)), need)
	}
	return nil
}

// checkIndependent takes the Cholesky factor of the correlation matrix, whose
// i'th pivot is the share of asset i's variance that earlier assets leave unexplained.
func (s Sample) checkIndependent() error {
	if s.Dim() == 1 {
		return nil
	}
	corr := s.Correlation()
	factor := vec.Rows(s.Dim(), s.Dim())
	for i := range corr {
		for j := range i {
			factor[i][j] = (corr[i][j] - vec.Dot(factor[i][:j], factor[j])) / factor[j][j]
		}
		unexplained := 1 - vec.Dot(factor[i][:i], factor[i])
		if unexplained > minUnexplained {
			factor[i][i] = math.Sqrt(unexplained)
			continue
		}
		cause := "is a linear combination of the assets before it"
		j := slices.IndexFunc(corr[i][:i], func(c float64) bool { return c*c > duplicateR2 })
		if j >= 0 {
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
	z := space.Scratch(s.Dim()) // centred, and of unit length
	corr := vec.Rows(s.Dim(), s.Dim())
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
		out.Mean = append(out.Mean, s.Mean[i])
		out.Variance = append(out.Variance, s.Variance[i])
		out.Labels = append(out.Labels, s.Labels[i])
	}
	return out
}

// Replace returns the sample of other series for the same assets and periods.
func (s Sample) Replace(values [][]float64) (Sample, error) {
	r := s.Returns
	r.Values = values
	if slices.ContainsFunc(values, func(y []float64) bool { return !vec.Finite(y) }) {
		return Sample{}, r.Validate()
	}
	return sampleOfValid(r)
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

// Describe returns what, followed by the asset it belongs to if there are several.
func (s Sample) Describe(what string, asset int) string {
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
	distinct := slices.Compact(slices.Sorted(slices.Values(r.Names)))
	if len(distinct) == r.Dim() && !slices.Contains(distinct, "") {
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
	order := make([]int, s.Dim())
	kurtosis := make([]float64, s.Dim())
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
