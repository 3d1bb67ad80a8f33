package crudevol

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/crudevol/crudevol/internal/numeric/sym"
	"github.com/crudevol/crudevol/internal/support/lawjson"
)

// PathFromCovariances returns a path of normal distributions with a mean of zero and the given
// covariance matrices, one per period, which it copies. They may be a *mat.SymDense or any other
// matrix that is symmetric and positive semidefinite, with positive variances. Dates, one per
// matrix, and names, one per asset, may be nil.
//
// A singular matrix gives hedge ratios and tails, but no density and no draws.
func PathFromCovariances[M mat.Matrix](covariances []M, dates []time.Time, names []string) (*Path, error) {
	laws := make([]Law, len(covariances))
	for t, m := range covariances {
		law, err := newNormalLaw(m)
		if err != nil {
			return nil, fmt.Errorf("crudevol: %w: the covariance matrix %s %w",
				ErrData, Returns{Dates: dates}.When(t), err)
		}
		laws[t] = law
	}
	path, err := NewPath(laws, dates, names)
	if err == nil {
		err = Returns{Values: [][]float64{make([]float64, len(dates))}, Dates: dates}.checkDates()
	}
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w", err)
	}
	return path, nil
}

// normalLaw is a normal distribution with a mean of zero. It never changes.
type normalLaw struct{ cov *mat.SymDense }

// roundingInCorr is the error that is forgiven in a caller's matrix, as a correlation.
const roundingInCorr = 1e-10

// newNormalLaw checks a covariance matrix and copies it. Its errors go on from "the matrix".
func newNormalLaw(m mat.Matrix) (*normalLaw, error) {
	value := reflect.ValueOf(m)
	if m == nil || (value.Kind() == reflect.Pointer && value.IsNil()) {
		return nil, errors.New("is nil")
	}
	n, columns := m.Dims()
	if n == 0 || n != columns {
		return nil, fmt.Errorf("is %d by %d: it needs a row and a column for each asset", n, columns)
	}

	cov := mat.NewSymDense(n, nil)
	corr := make([]float64, sym.Size(n))
	for k, at := range sym.Pairs(n) {
		x := m.At(at.I, at.J)
		variance := m.At(at.I, at.I)
		if variance <= 0 || notFinite(variance) || notFinite(x) {
			return nil, fmt.Errorf("needs finite values and a positive variance in row %d", at.I)
		}
		scale := math.Sqrt(variance) * math.Sqrt(m.At(at.J, at.J))
		symmetric := math.Abs(x-m.At(at.J, at.I)) <= roundingInCorr*scale
		if !symmetric {
			return nil, fmt.Errorf("is not symmetric in row %d and column %d", at.I, at.J)
		}
		cov.SetSym(at.I, at.J, x)
		corr[k] = x / scale
		if at.I == at.J {
			corr[k] += roundingInCorr // so that a singular matrix has a factor
		}
	}
	semidefinite := sym.Cholesky(corr, n)
	if !semidefinite {
		return nil, errors.New("is not positive semidefinite: some portfolio would have a negative variance")
	}
	return &normalLaw{cov: cov}, nil
}

func (l *normalLaw) Dim() int             { return l.cov.SymmetricDim() }
func (l *normalLaw) Mean(int) float64     { return 0 }
func (l *normalLaw) Cov(i, j int) float64 { return l.cov.At(i, j) }
func (l *normalLaw) Clone() Law           { return l }

func (l *normalLaw) LogProb(x []float64) (float64, error) {
	if err := l.checkVector(x, "values"); err != nil {
		return 0, err
	}
	factor, err := l.factorize()
	if err != nil {
		return 0, err
	}
	point := mat.NewVecDense(len(x), x)
	var solved mat.VecDense
	if err := factor.SolveVecTo(&solved, point); err != nil {
		return 0, errSingular
	}
	return -(float64(len(x))*math.Log(2*math.Pi) + factor.LogDet() + mat.Dot(point, &solved)) / 2, nil
}

func (l *normalLaw) Rand(dst []float64, rng *rand.Rand) error {
	if len(dst) != l.Dim() || rng == nil {
		return fmt.Errorf("crudevol: %w: Rand needs a random source and room for %d values", ErrArgument, l.Dim())
	}
	factor, err := l.factorize()
	if err != nil {
		return err
	}
	z := make([]float64, len(dst))
	for i := range z {
		z[i] = rng.NormFloat64()
	}
	mat.NewVecDense(len(dst), dst).MulVec(factor.RawU().T(), mat.NewVecDense(len(z), z))
	return nil
}

// Tail returns σ·z and −σ·φ(z)/alpha, where σ is the portfolio's volatility and Φ(z) = alpha.
func (l *normalLaw) Tail(weights []float64, alpha float64) (quantile, mean float64, err error) {
	if err := l.checkVector(weights, "weights"); err != nil {
		return 0, 0, err
	}
	if !(alpha > 0 && alpha < 1) {
		return 0, 0, fmt.Errorf("crudevol: %w: alpha is %v: it must lie strictly between 0 and 1", ErrArgument, alpha)
	}
	w := mat.NewVecDense(len(weights), weights)
	sigma := math.Sqrt(max(mat.Inner(w, l.cov, w), 0))
	if notFinite(sigma) {
		return 0, 0, fmt.Errorf("crudevol: %w: the weights are too large; scale them down", ErrArgument)
	}
	z := distuv.UnitNormal.Quantile(alpha)
	return sigma * z, -sigma * distuv.UnitNormal.Prob(z) / alpha, nil
}

// checkVector reports whether x has a finite element for each asset.
func (l *normalLaw) checkVector(x []float64, what string) error {
	if len(x) != l.Dim() || slices.ContainsFunc(x, notFinite) {
		return fmt.Errorf("crudevol: %w: the distribution needs %d finite %s", ErrArgument, l.Dim(), what)
	}
	return nil
}

var errSingular = fmt.Errorf("crudevol: %w: the covariance matrix is singular", ErrParams)

func (l *normalLaw) factorize() (*mat.Cholesky, error) {
	factor := new(mat.Cholesky)
	definite := factor.Factorize(l.cov)
	if !definite {
		return nil, errSingular
	}
	return factor, nil
}

// normalKind is the kind of a normalLaw in JSON.
const normalKind = "centred normal"

// Describe returns what JSON keeps of l.
func (l *normalLaw) Describe() (lawjson.Description, error) {
	return lawjson.Description{Kind: normalKind}, nil
}

// MarshalJSON encodes l as a path of one period.
func (l *normalLaw) MarshalJSON() ([]byte, error) { return lawjson.Marshal(l) }

func decodeNormalLaw(_ *lawjson.Decoder, r lawjson.Record) (lawjson.Law, error) {
	if slices.Min(r.Mean) != 0 || slices.Max(r.Mean) != 0 {
		return nil, errors.New("its Mean is not zero")
	}
	law, err := newNormalLaw(mat.NewDense(len(r.Cov), len(r.Cov), slices.Concat(r.Cov...)))
	if err != nil {
		return nil, fmt.Errorf("its Cov %w", err)
	}
	return law, nil
}
