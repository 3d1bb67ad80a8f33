package stattest

import (
	"fmt"
	"math"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/support/text"
)

// LikelihoodRatio tests a restricted model against a full one that has it as a
// special case, both fitted to the same returns. The statistic
//
//	2·(full.LogLik − restricted.LogLik)
//
// is chi-square with a degree of freedom for each extra estimated parameter. That
// needs the error law to be right, which [Wald] does not, and each model to be
// fitted in one step. It also needs the full model to be identified under the null.
// DCC against CCC is not: use [EngleSheppard].
//
// If the null is on the edge of the range, the p-value is too high. [WithEdge] then
// takes the even mixture of that law and the one with a degree of freedom less
// (Self and Liang 1987). This is right if one parameter is on its edge, and still
// errs on the high side if more are.
//
// It is an error if the estimates differ in length, or if the full model has no
// more parameters, a lower likelihood, or a parameter fixed where the restricted one
// does not agree. So it is if the restricted model has a parameter or an equation
// that the full one lacks, unless [WithNested] vouches for them. An estimate does
// not hold its returns, so two samples of the same length cannot be told apart.
func LikelihoodRatio(restricted, full *crudevol.Estimate, opts ...Option) (Result, error) {
	set, err := newSettings(opts)
	if err == nil {
		err = checkEstimate(restricted, "the restricted estimate")
	}
	if err == nil {
		err = checkEstimate(full, "the full estimate")
	}
	if err != nil {
		return Result{}, err
	}
	if fault := incomparable(restricted, full, set.nested); fault != "" {
		return Result{}, fmt.Errorf("stattest: %w: the estimates cannot be compared: %s", crudevol.ErrArgument, fault)
	}
	r := Result{Test: "Likelihood ratio", Null: restrictions(restricted, full), Observations: full.Observations}
	r.Statistic = max(0, 2*(full.LogLik-restricted.LogLik))
	df := full.Estimated - restricted.Estimated
	if !set.edge {
		return r.chiSquare(df), nil
	}
	r.Note = fmt.Sprintf("the null is on the edge of the range; the law is an even mixture of chi-squares with %d and %d degrees of freedom", df-1, df)
	return r.edgeMixture(df), nil
}

// fitTolerance is how far a full model's log-likelihood may fall short of a
// restricted one's in each thousand observations. Student's t at its largest degrees
// of freedom falls short of the normal by less.
const fitTolerance = 1e-3

// incomparable says what keeps two estimates from being tested, if anything does.
func incomparable(restricted, full *crudevol.Estimate, nested bool) string {
	gain := full.LogLik - restricted.LogLik
	switch {
	case restricted.Observations != full.Observations:
		return fmt.Sprintf("one has %d observations and the other %d; fit both to the same returns", restricted.Observations, full.Observations)
	case full.Estimated <= restricted.Estimated:
		return fmt.Sprintf("the restricted model estimates %s and the full one %d; pass the smaller model first, or compare them by AIC or BIC",
			text.Count(restricted.Estimated, "parameter"), full.Estimated)
	case math.IsNaN(gain) || math.IsInf(gain, 0):
		return "a log-likelihood is not finite; pass what Fit returned"
	}
	const advice = "; compare them by AIC or BIC, or pass WithNested if one is a special case of the other"
	if !nested && !sameFamily(restricted.Model, full.Model) {
		return fmt.Sprintf("%q does not contain %q", full.Model, restricted.Model) + advice
	}
	for _, p := range restricted.Params {
		switch q, ok := full.Param(p.Name); {
		case !ok && !nested && (!p.Fixed || p.Value != 0):
			return fmt.Sprintf("the full model has no parameter %q", p.Name) + advice
		case q.Fixed && (!p.Fixed || p.Value != q.Value):
			return fmt.Sprintf("the full model holds %q at %g and the restricted one does not; fix it alike in both", p.Name, q.Value)
		}
	}
	if gain < -fitTolerance*max(1, float64(full.Observations)/1000) {
		return fmt.Sprintf("the full model's log-likelihood is lower, by %.3g; check that both were fitted to the same returns, or fit it again with WithStarts", -gain)
	}
	return ""
}

// sameFamily looks in the models' titles for equations and laws that share
// parameter names with others but not their meaning.
func sameFamily(restricted, full string) bool {
	in := strings.Contains
	for _, equation := range []string{"EGARCH", "Realized"} {
		if in(restricted, equation) != in(full, equation) {
			return false
		}
	}
	if in(restricted, "GED") {
		return in(full, "GED")
	}
	return !in(restricted, " t errors") || in(full, " t errors")
}

// restrictions words the null hypothesis.
func restrictions(restricted, full *crudevol.Estimate) string {
	var held []string
	for _, p := range restricted.Params {
		if q, ok := full.Param(p.Name); ok && p.Fixed && !q.Fixed {
			held = append(held, Restriction{Params: []string{p.Name}, Value: p.Value}.String())
		}
	}
	null := "the model is " + text.Printable(restricted.Model)
	if len(held) > 0 {
		null += ", with " + strings.Join(held, " and ")
	}
	return null
}
