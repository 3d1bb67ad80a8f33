package crudevol

import (
	"fmt"
	"log/slog"
	"strconv"

	"github.com/crudevol/crudevol/internal/support/text"
)

// String describes the path, with a table of the means and volatilities of its first and
// last periods, and of the correlation of its first two assets.
func (p *Path) String() string {
	const (
		periodsAtEachEnd = 5
		maxAssetsShown   = 4
		decimals         = 4
	)
	if p.Len() == 0 {
		return "empty path"
	}
	assets := Returns{Names: p.names}
	shown := min(p.Dim(), maxAssetsShown)
	header := []string{"Period"}
	for i := range shown {
		header = append(header, "Mean of "+assets.Name(i), "Volatility")
	}
	if shown > 1 {
		header = append(header, "Correlation of the first two")
	}

	var rows [][]string
	for t := 0; t < p.Len(); t++ {
		if t == periodsAtEachEnd && p.Len() > 2*periodsAtEachEnd {
			gap := make([]string, len(header))
			gap[0] = "…"
			rows = append(rows, gap)
			t = p.Len() - periodsAtEachEnd
		}
		row := []string{p.label(t)}
		for i := range shown {
			row = append(row, text.Number(p.Mean(t, i), decimals), text.Number(p.StdDev(t, i), decimals))
		}
		if shown > 1 {
			row = append(row, text.Number(p.Corr(t, 0, 1), decimals))
		}
		rows = append(rows, row)
	}
	title := fmt.Sprintf("Path of %s and %s\n", text.Count(p.Len(), "period"), text.Count(p.Dim(), "asset"))
	return title + text.Table(header, rows)
}

// label returns the date of period t, or its index if it has none.
func (p *Path) label(t int) string {
	if len(p.dates) == 0 {
		return strconv.Itoa(t)
	}
	return text.Date(p.dates[t])
}

// LogValue gives package slog the path's size and dates, and each asset's volatility in the last period.
func (p *Path) LogValue() slog.Value {
	attrs := []slog.Attr{slog.Int("periods", p.Len()), slog.Int("assets", p.Dim())}
	if p.Len() == 0 {
		return slog.GroupValue(attrs...)
	}
	last := p.Len() - 1
	if len(p.dates) > 0 {
		attrs = append(attrs, slog.String("from", p.label(0)), slog.String("to", p.label(last)))
	}
	assets := Returns{Names: p.names}
	volatilities := make([]slog.Attr, p.Dim())
	for i := range volatilities {
		volatilities[i] = slog.Float64(assets.Name(i), p.StdDev(last, i))
	}
	return slog.GroupValue(append(attrs, slog.GroupAttrs("last_volatility", volatilities...))...)
}

// LogValue gives package slog the model, the measures of fit, the parameters' values and any warnings.
func (e *Estimate) LogValue() slog.Value {
	if e == nil {
		return slog.StringValue(e.String())
	}
	params := make([]slog.Attr, len(e.Params))
	for k, p := range e.Params {
		params[k] = slog.Float64(p.Name, p.Value)
	}
	warnings := make([]slog.Attr, len(e.Warnings))
	for k, w := range e.Warnings {
		warnings[k] = slog.String(strconv.Itoa(k), w.Message)
	}
	return slog.GroupValue(
		slog.String("model", e.Model),
		slog.Int("observations", e.Observations),
		slog.Bool("converged", e.Converged),
		slog.Float64("loglik", e.LogLik),
		slog.Float64("bic", e.BIC),
		slog.Float64("persistence", e.Persistence),
		slog.GroupAttrs("params", params...),
		slog.GroupAttrs("warnings", warnings...),
	)
}

// String gives the replicate and the error.
func (f Failure) String() string {
	return fmt.Sprintf("replicate %d: %s", f.Replicate, text.Printable(fmt.Sprint(f.Err)))
}

// LogValue gives package slog the replicate and the error.
func (f Failure) LogValue() slog.Value {
	return slog.GroupValue(slog.Int("replicate", f.Replicate), slog.Any("error", f.Err))
}

// LogValue gives package slog the model, the method, the counts and the standard errors.
func (b *Bootstrap) LogValue() slog.Value {
	if b == nil {
		return slog.StringValue(b.String())
	}
	stdErrs := make([]slog.Attr, len(b.Params))
	for k, p := range b.Params {
		stdErrs[k] = slog.Float64(p.Name, p.StdErr)
	}
	return slog.GroupValue(
		slog.String("model", b.Model),
		slog.String("method", b.Method),
		slog.Int("replicates", b.Replicates),
		slog.Int("failures", len(b.Failures)),
		slog.GroupAttrs("stderr", stdErrs...),
	)
}

// String gives the error, if there is one, and the estimate's table.
func (o Outcome) String() string {
	if o.Err == nil {
		return o.Estimate.String()
	}
	failure := "failed: " + text.Printable(o.Err.Error())
	if o.Estimate == nil {
		return failure
	}
	return failure + "\n" + o.Estimate.String()
}

// LogValue gives package slog the error and the estimate, whichever there are.
func (o Outcome) LogValue() slog.Value {
	var attrs []slog.Attr
	if o.Err != nil {
		attrs = append(attrs, slog.Any("error", o.Err))
	}
	if o.Estimate != nil {
		attrs = append(attrs, slog.Any("estimate", o.Estimate))
	}
	return slog.GroupValue(attrs...)
}

// LogValue gives package slog the criterion, the counts and the best model's estimate.
func (s *Selection[M]) LogValue() slog.Value {
	if s == nil || len(s.Candidates) == 0 {
		return slog.StringValue("no selection")
	}
	failures := 0
	for _, c := range s.Candidates {
		if c.Err != nil {
			failures++
		}
	}
	return slog.GroupValue(
		slog.String("criterion", s.Criterion.String()),
		slog.Int("candidates", len(s.Candidates)),
		slog.Int("failures", failures),
		slog.Any("best", s.Candidates[0].Estimate),
	)
}
