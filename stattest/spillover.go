package stattest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/crudevol/crudevol"
)

// Spillover tests whether the past of asset from has a direct effect on the
// variance of asset to. It is a Wald test that the parameters which the estimate's
// Spillovers list for that pair are all zero. A VARMA-GARCH or a full BEKK has such
// parameters. Those held at zero by [crudevol.WithFixed] are left out.
//
// If the spillovers cannot be negative, zero is the edge of their range, and under
// the null some of the estimates usually lie on it. Those add nothing to the
// statistic and no degree of freedom. The p-value is then conditional on which they
// are, and it is 1 if they all are. Since that is common, the test is cautious: in
// simulations it rejects a true null about 2% of the time at the 5% level.
//
// A negative spillover on the limit of a fit that warns of [crudevol.SpilloversLimited]
// has no standard error. The test is then of the others, with that one taken as given.
func Spillover(est *crudevol.Estimate, from, to int) (Result, error) {
	w, err := newWald(est)
	if err != nil {
		return Result{}, err
	}
	spillover, err := findSpillover(est, from, to)
	if err != nil {
		return Result{}, err
	}
	tested, err := w.addSpillover(spillover)
	if err != nil {
		return Result{}, err
	}
	pair := fmt.Sprintf("from asset %d to asset %d", from, to)
	if len(tested) == 0 {
		return Result{}, argumentError(
			"every spillover %s is held at zero or on a limit; fit the model again with one free", pair)
	}

	null := fmt.Sprintf("no spillover %s (%s = 0)", pair, strings.Join(tested, " = "))
	df := len(w.restrictions)
	r := w.result("Spillover", null).withChiSquare(max(df, 1))
	r.Case = pair
	if !spillover.Signed {
		r.DF = df
		r.Note = fmt.Sprintf("spillovers cannot be negative in this model; "+
			"the p-value is conditional on %d of %d being on that bound", len(tested)-df, len(tested))
	} else if est.Warned(crudevol.SpilloversLimited) {
		r.Note = "the p-value is conditional on the spillovers that are on their lower limit, which are not tested"
	}
	return r, nil
}

// addSpillover restricts the spillover's parameters to zero, and returns the names of those
// that were estimated.
func (w *wald) addSpillover(spillover crudevol.Spillover) ([]string, error) {
	var tested []string
	for _, name := range spillover.Params {
		i, err := findParam(w.est, name)
		if err != nil {
			return nil, err
		}
		p := w.est.Params[i]
		if p.Fixed && p.Value != 0 {
			return nil, argumentError("%q is held at %g, so the model assumes a spillover; fit it again with that free",
				name, p.Value)
		}
		if p.Fixed {
			continue
		}
		if w.isOnLimit(p) {
			continue
		}
		tested = append(tested, name)
		onBound := !spillover.Signed && !p.HasStdErr && p.Value == 0
		if onBound {
			continue
		}

		// A binding constraint such as A + C ≥ 0 ties two parameters together,
		// and the second then adds nothing either.
		independent, err := w.add(Restriction{Params: []string{name}})
		if err != nil {
			return nil, err
		}
		if !independent && spillover.Signed {
			return nil, argumentError("the estimate of %q moves exactly with the other spillovers; "+
				"hold them at zero with WithFixed and use LikelihoodRatio", name)
		}
	}
	return tested, nil
}

// isOnLimit reports whether a spillover lies on the lower limit that the fit had to set.
func (w *wald) isOnLimit(p crudevol.Param) bool {
	namesIt := func(warning crudevol.Warning) bool {
		return warning.Kind == crudevol.OnBound && slices.Contains(warning.Params, p.Name)
	}
	return p.Value < 0 && !p.HasStdErr && slices.ContainsFunc(w.est.Warnings, namesIt)
}

func findSpillover(est *crudevol.Estimate, from, to int) (crudevol.Spillover, error) {
	if len(est.Spillovers) == 0 {
		return crudevol.Spillover{}, argumentError(
			"the model %q has no spillovers; fit a VARMA-GARCH or a full BEKK", est.Model)
	}
	lastAsset := 0
	for _, s := range est.Spillovers {
		if s.From == from && s.To == to {
			return s, nil
		}
		lastAsset = max(lastAsset, s.From, s.To)
	}
	return crudevol.Spillover{}, argumentError(
		"there is no spillover from asset %d to asset %d; give two different assets from 0 to %d", from, to, lastAsset)
}
