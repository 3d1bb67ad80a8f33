package jump

import (
	"context"
	"fmt"

	"github.com/crudevol/crudevol"
)

// CBPGARCH is the correlated bivariate Poisson GARCH model of Chan (2003), as Hu,
// Hung and Lee apply it to crude oil. Three independent Poisson counts give the jumps
// of the first asset alone, of the second alone, and of both. With r the last returns,
// their intensities are
//
//	λ₁ = Lambda[0] + Eta[0]²·r₁²
//	λ₂ = Lambda[1] + Eta[1]²·r₂²
//	λ₃ = Lambda[2] + Eta[2]²·r₁² + Eta[3]²·r₂²
//
// Given i jumps of the first asset in all and j of the second, the residual is normal
// with mean ((i − λ₁ − λ₃)·Theta[0], (j − λ₂ − λ₃)·Theta[1]) and covariance
//
//	H + | i·Delta[0]²                   Rho·√(ij)·Delta[0]·Delta[1] |
//	    | Rho·√(ij)·Delta[0]·Delta[1]   j·Delta[1]²                 |
//
// where H follows the recursion that Form names. Lambda and Delta are not negative.
// Fit holds each Lambda to at most 5, and each Eta²·r² to at most 50 at the sample's
// largest return and 1 at one standard deviation. If a tenth of an asset's returns are zero,
// it keeps that asset's part of H from falling below 2% of the sample's variance.
//
// The zero value is the diagonal BEKK form with moving intensities.
type CBPGARCH struct {
	Form Form

	// ConstantIntensity holds Eta at zero.
	ConstantIntensity bool

	Mu      [2]float64
	C, A, B [2][2]float64

	Theta, Delta [2]float64
	Rho          float64
	Lambda       [3]float64
	Eta          [4]float64

	// StartCov stands for ee′ and H before the sample, and StartSquares for the
	// squared returns. Fit sets them to their means. If StartCov is zero the model
	// starts from its long-run values.
	StartCov     [2][2]float64
	StartSquares [2]float64
}

// Form is the recursion for the diffusion covariance H of a [CBPGARCH].
type Form int

// The forms. The other two each nest DiagonalBEKK.
const (
	// DiagonalBEKK is FullBEKK with diagonal A and B.
	DiagonalBEKK Form = iota

	// FullBEKK is H[t+1] = CC′ + A′·e[t]e[t]′·A + B′·H[t]·B, with C lower triangular.
	FullBEKK

	// DiagonalVECH is H[t+1] = C + A∘e[t]e[t]′ + B∘H[t], element by element, with
	// symmetric matrices. It is the form that the paper's estimates fit. It does not
	// keep H positive definite: Fit requires that in the sample, and a breach on other
	// data is an error that names the date. Fit warns [crudevol.MayTurnNegative] if
	// one is possible. On a short sample the likelihood often
	// grows without bound as one period's H turns singular. Fit then holds C, A and B
	// positive semi-definite, which rules that out, and gives a warning.
	DiagonalVECH
)

// String names the form.
func (f Form) String() string {
	switch f {
	case DiagonalBEKK:
		return "diagonal BEKK"
	case FullBEKK:
		return "full BEKK"
	case DiagonalVECH:
		return "diagonal VECH"
	default:
		return fmt.Sprintf("Form(%d)", int(f))
	}
}

// Fit estimates the parameters from r and stores them in m.
func (m *CBPGARCH) Fit(ctx context.Context, r crudevol.Returns, opts ...crudevol.Option) (*crudevol.Estimate, error) {
	est, err := m.fit(ctx, r, opts)
	return est, prefix("CBP-GARCH", err)
}

// LogLik returns the log-likelihood of r.
func (m *CBPGARCH) LogLik(r crudevol.Returns) (float64, error) { return m.stepper().LogLik(r) }

// Filter returns the distribution (law) of each return of r given those before it.
func (m *CBPGARCH) Filter(r crudevol.Returns) (*crudevol.Path, error) { return m.stepper().Filter(r) }

// Forecast returns the distributions of the horizon returns that follow r.
//
// The covariances are exact if the intensities are constant. If they move, the
// covariance of the jumps holds E√(ij), which is not linear in them, and a fixed
// simulation corrects for that. Beyond one period each law is the mixture at the
// expected H and intensities; [crudevol.WithSimulations] estimates the true one.
func (m *CBPGARCH) Forecast(r crudevol.Returns, horizon int, opts ...crudevol.Option) (*crudevol.Path, error) {
	return m.stepper().Forecast(r, horizon, opts)
}

// NewState returns the state before the first observation.
func (m *CBPGARCH) NewState() (crudevol.State, error) { return m.stepper().NewState(m) }

// Persistence returns the spectral radius of the recursion for the expected H and
// variances of the jumps, which large returns raise through Eta.
func (m *CBPGARCH) Persistence() (float64, error) {
	if err := m.stepper().Check(); err != nil {
		return 0, err
	}
	return m.shape().persistence(m.values()[cbpMeans:], nil), nil
}
