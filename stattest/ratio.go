package stattest

import (
	"errors"
	"fmt"
	"strings"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/numeric/vec"
	"github.com/crudevol/crudevol/internal/support/text"
)

// LikelihoodRatio tests a restricted model against a full one that has it as a
// special case, both fitted to the same returns. The statistic
//
//	2·(full.LogLik − restricted.LogLik)
//
// is chi-square with a degree of freedom for each extra estimated parameter. That
// needs the error distribution to be right, which [Wald] does not, and each model to be
// fitted in one step. It also needs the full model to be identified under the null.
// DCC against CCC is not: use [EngleSheppard].
//
// If the null is on the edge of the range, the p-value is too high. [WithEdge] then
// takes the even mixture of that distribution and the one with a degree of freedom less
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
	if err != nil {
		return Result{}, err
	}
	if err := checkEstimate(restricted, "the restricted estimate"); err != nil {
		return Result{}, err
	}
	if err := checkEstimate(full, "the full estimate"); err != nil {
		return Result{}, err
	}
	if err := checkComparable(restricted, full, set.nested); err != nil {
		return Result{}, argumentError("the estimates cannot be compared: %v", err)
	}

	r := Result{
		Test:         "Likelihood ratio",
		Null:         describeRestricted(restricted, full),
		Statistic:    max(0, 2*(full.LogLik-restricted.LogLik)),
		Observations: full.Observations,
	}
	df := full.Estimated - restricted.Estimated
	if !set.edge {
		return r.withChiSquare(df), nil
	}
	r.Note = fmt.Sprintf("the null is on the edge of the range; "+
		"the distribution is an even mixture of chi-squares with %d and %d degrees of freedom", df-1, df)
	return r.withChiSquareMixture(df), nil
}

// fitTolerance is how far a full model's log-likelihood may fall short of a
// restricted one's in each thousand observations. Student's t at its largest degrees
// of freedom falls short of the normal by less.
const fitTolerance = 1e-3

// checkComparable says what keeps two estimates from being tested, if anything does.
func checkComparable(restricted, full *crudevol.Estimate, assumeNested bool) error {
	gain := full.LogLik - restricted.LogLik
	switch {
	case restricted.Observations != full.Observations:
		return fmt.Errorf("one has %d observations and the other %d; fit both to the same returns",
			restricted.Observations, full.Observations)
	case full.Estimated <= restricted.Estimated:
		return fmt.Errorf("the restricted model estimates %s and the full one %d; "+
			"pass the smaller model first, or compare them by AIC or BIC",
			text.Count(restricted.Estimated, "parameter"), full.Estimated)
	case !vec.IsFinite(gain):
		return errors.New("a log-likelihood is not finite; pass what Fit returned")
	}
	if err := checkNested(restricted, full, assumeNested); err != nil {
		return err
	}
	thousands := max(1, float64(full.Observations)/1000)
	if gain < -fitTolerance*thousands {
		return fmt.Errorf("the full model's log-likelihood is lower, by %.3g; "+
			"check that both were fitted to the same returns, or fit it again with WithStarts", -gain)
	}
	return nil
}

// checkNested says why the restricted model is no special case of the full one, if it is not.
// With assumeNested, only the fixed parameters are compared.
func checkNested(restricted, full *crudevol.Estimate, assumeNested bool) error {
	const advice = "compare them by AIC or BIC, or pass WithNested if one is a special case of the other"
	if !assumeNested && !sameFamily(restricted.Model, full.Model) {
		return fmt.Errorf("%q does not contain %q; %s", full.Model, restricted.Model, advice)
	}
	for _, p := range restricted.Params {
		counterpart, inFull := full.Param(p.Name)
		fixedAtZero := p.Fixed && p.Value == 0
		if !inFull && !fixedAtZero && !assumeNested {
			return fmt.Errorf("the full model has no parameter %q; %s", p.Name, advice)
		}
		fixedAlike := p.Fixed && p.Value == counterpart.Value
		if counterpart.Fixed && !fixedAlike {
			return fmt.Errorf("the full model holds %q at %g and the restricted one does not; fix it alike in both",
				p.Name, counterpart.Value)
		}
	}
	return nil
}

// sameFamily looks in the models' titles for equations and distributions that share
// parameter names with others but not their meaning.
func sameFamily(restricted, full string) bool {
	for _, equation := range []string{"EGARCH", "Realized"} {
		if strings.Contains(restricted, equation) != strings.Contains(full, equation) {
			return false
		}
	}
	for _, distribution := range []string{"GED", " t errors"} {
		if strings.Contains(restricted, distribution) {
			return strings.Contains(full, distribution)
		}
	}
	return true
}

// describeRestricted words the null hypothesis.
func describeRestricted(restricted, full *crudevol.Estimate) string {
	var fixed []string
	for _, p := range restricted.Params {
		counterpart, inFull := full.Param(p.Name)
		if inFull && p.Fixed && !counterpart.Fixed {
			fixed = append(fixed, Restriction{Params: []string{p.Name}, Value: p.Value}.String())
		}
	}
	null := "the model is " + text.Printable(restricted.Model)
	if len(fixed) > 0 {
		null += ", with " + strings.Join(fixed, " and ")
	}
	return null
}
