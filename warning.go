package crudevol

import "fmt"

// Warning is something to know about an estimate that is nonetheless usable.
type Warning struct {
	Kind    WarningKind
	Params  []string // the names of the parameters concerned
	Message string
}

// String returns the message.
func (w Warning) String() string { return w.Message }

// WarningKind classifies warnings.
type WarningKind int

// The kinds of warning.
const (
	// OnBound marks an estimate at the edge of the allowed range, where the
	// usual standard error does not apply.
	OnBound WarningKind = iota + 1

	// PersistenceAtCap marks persistence at [MaxPersistence]: shocks do not
	// die out, and the long-run level means little.
	PersistenceAtCap

	// SingularHessian marks parameters that the data do not pin down.
	SingularHessian

	// HigherPointFound marks a fit that passed over a point of higher
	// likelihood because the optimizer could not converge there.
	HigherPointFound

	// StdErrorsOmitted marks parameters too many to compute standard errors for.
	StdErrorsOmitted

	// NoJumps marks a jump model that fits no better than one without jumps, so that
	// their parameters mean little.
	NoJumps

	// BarelyInvertible marks an estimate at the edge of the range in which the filter
	// forgets its start (Wintenberger 2013). The likelihood is higher beyond it.
	BarelyInvertible

	// UnstableFilter marks an estimate held back from where large returns would lower the
	// variance, so that the filter could collapse on later data, or would raise it out of
	// all proportion. It also marks a risk premium that is held at its limit.
	UnstableFilter

	// ManyZeros marks returns of which many are exactly zero, as stale quotes give. If it
	// names parameters, they are held back from fitting a spike to the zeros.
	ManyZeros

	// FrozenPrices marks a long run of zero returns.
	FrozenPrices

	// DegenerateVariance marks a variance whose forecasts decay to a small part of the sample's,
	// or grow to many times it, or that is held at a floor so as not to fit a spike.
	DegenerateVariance

	// HeavyTails marks a t distribution with so few degrees of freedom that its variance
	// says little about the size of a usual return.
	HeavyTails

	// LooksLikePrices marks values that seem to be prices, and not returns.
	LooksLikePrices

	// ExtremeResidual marks a residual so improbable under its margin that a copula cannot
	// take it at its full size.
	ExtremeResidual

	// SpilloversLimited marks an estimate found under a lower limit on spillovers that may be
	// negative, because without one the likelihood rose and reached no maximum.
	SpilloversLimited

	// MayTurnNegative marks parameters under which later data can give a negative variance,
	// or a covariance matrix that is not positive definite, which is then an error.
	MayTurnNegative

	// MayRunAway marks a risk premium or a regressor under which later data can drive the
	// variance out of all proportion, or to overflow.
	MayRunAway

	// LonePeak marks an estimate at the best of several local maxima, which only one of the
	// optimizer's starts reached. A wider search, by [WithStarts], may find a higher one.
	LonePeak
)

// String names the kind.
func (k WarningKind) String() string {
	switch k {
	case OnBound:
		return "on a bound"
	case PersistenceAtCap:
		return "persistence at its cap"
	case SingularHessian:
		return "singular Hessian"
	case HigherPointFound:
		return "higher point found"
	case StdErrorsOmitted:
		return "standard errors omitted"
	case NoJumps:
		return "no jumps"
	case BarelyInvertible:
		return "barely invertible"
	case UnstableFilter:
		return "unstable filter"
	case ManyZeros:
		return "many zeros"
	case FrozenPrices:
		return "frozen prices"
	case DegenerateVariance:
		return "degenerate variance"
	case HeavyTails:
		return "heavy tails"
	case LooksLikePrices:
		return "looks like prices"
	case ExtremeResidual:
		return "extreme residual"
	case SpilloversLimited:
		return "spillovers limited"
	case MayTurnNegative:
		return "may turn negative"
	case MayRunAway:
		return "may run away"
	case LonePeak:
		return "lone peak"
	}
	return fmt.Sprintf("WarningKind(%d)", int(k))
}
