package main

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/crudevol/crudevol/dataset"
	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// desk writes the simulated jet fuel and diesel futures of some rows as files.
type desk struct {
	*testing.T
	first, end int
	jet        []float64
	curve      futures.Curve
}

func newDesk(t *testing.T) desk {
	const days = 600
	spot, curves := dataset.SampleFutures()
	return desk{T: t, first: spot.Len() - days, end: spot.Len(), jet: spot.Values[0], curve: curves[0]}
}

func (d desk) write(path, content string) string {
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		d.Fatal(err)
	}
	return path
}

func (d desk) columns(headings string, scale float64, columns ...[]float64) string {
	var b strings.Builder
	b.WriteString("date," + headings)
	for t := d.first; t < d.end; t++ {
		b.WriteString("\n" + text.Date(d.curve.Dates[t]))
		for _, prices := range columns {
			fmt.Fprintf(&b, ",%.6f", scale*prices[t])
		}
	}
	return d.write(filepath.Join(d.TempDir(), "prices=1.csv"), b.String())
}

func (d desk) spot(heading string, scale float64) string { return d.columns(heading, scale, d.jet) }

func (d desk) nearest(scale float64) string {
	return "HO=" + d.columns("HO1,HO2,HO3,HO4", scale, d.curve.Prices...)
}

// byContract returns a long file, and a folder with a file for each contract.
func (d desk) byContract() (long, folder string) {
	const monthCodes = " FGHJKMNQUVXZ"
	rows := []string{"date,contract,settle"}
	files := map[string]string{}
	for t := d.first; t < d.end; t++ {
		day := d.curve.Dates[t]
		for k, expiry := range testkit.Try(futures.HO.Expiries(day, day, 3)).Must(d) {
			name := fmt.Sprintf("HO%c%d", monthCodes[expiry.Delivery.Month], expiry.Delivery.Year%100)
			rows = append(rows, fmt.Sprintf("%s,%s,%.4f", text.Date(day), name, d.curve.Prices[k][t]))
			files[name] += fmt.Sprintf("%s,%.4f\n", text.Date(day), d.curve.Prices[k][t])
		}
	}
	folder = d.TempDir()
	for name, content := range files {
		d.write(filepath.Join(folder, name+".csv"), "date,settle\n"+content)
	}
	return "HO=" + d.write(filepath.Join(d.TempDir(), "long.csv"), strings.Join(rows, "\n")), "HO=" + folder
}

func purchase(spot, curve string, more ...string) []string {
	return slices.Concat([]string{"-buy", "4200000gal", "-when", "2026-02", "-spot", spot, "-futures", curve}, more)
}

func TestEveryFormOfTheFilesGivesOneOrder(t *testing.T) {
	d := newDesk(t)
	jet, nearest := d.spot("jet", 1), d.nearest(1)
	long, folder := d.byContract()
	want := summaryOf(t, purchase(jet, nearest)...)
	for form, args := range map[string][]string{
		"a long file":        purchase(jet, long),
		"a folder":           purchase(jet, folder),
		"named columns":      purchase(jet, "HO="+d.columns("p,q,r,s", 1, d.curve.Prices...)+":p,q,r,s"),
		"cents in a heading": purchase(d.spot("jet (cents/gal)", 100), nearest),
		"barrels by a flag":  purchase(d.spot("jet", 42), nearest, "-spot-unit", "USD/bbl"),
		"futures in cents":   purchase(jet, d.nearest(100), "-futures-unit", "cents"),
	} {
		got := summaryOf(t, args...)
		if got.Simulated || !reflect.DeepEqual(got.trades(), want.trades()) {
			t.Errorf("%s gives %+v, want %+v", form, got.Legs, want.Legs)
		}
		testkit.Near(t, "the budget from "+form, got.Budget, want.Budget, 1)
	}

	front := "HO=" + d.columns("Close", 1, d.curve.Prices[0])
	report := clitest.Report(t, run, purchase(jet, front)...)
	clitest.Mentions(t, report, "HO February 2026", "only the front month", "roll it first on 2026-01-27", "ASSUMED")
}

func TestAPastOrderIsThatOfFilesThatEndThen(t *testing.T) {
	d := newDesk(t)
	const daysBack = 80
	asOf := text.Date(d.curve.Dates[d.end-daysBack-1])
	past := summaryOf(t, purchase(d.spot("jet", 1), d.nearest(1), "-when", "2025-11", "-as-of", asOf)...)
	d.end -= daysBack
	then := summaryOf(t, purchase(d.spot("jet", 1), d.nearest(1), "-when", "2025-11")...)

	if past.Ending == nil {
		t.Error("the past order has no ending")
	}
	past.Ending = nil
	if !reflect.DeepEqual(past, then) {
		t.Errorf("-as-of gives\n%+v\nand the shorter files\n%+v", past, then)
	}
}

func TestInputsThatCannotBelongTogether(t *testing.T) {
	d := newDesk(t)
	jet, curve := d.spot("jet", 1), d.nearest(1)
	inCents := "HO=" + d.columns("HO1 (cents/gal)", 100, d.curve.Prices[0])
	perLitre := purchase(d.spot("jet", 1), curve, "-spot-unit", "USD/litre")
	for _, c := range []struct {
		args    []string
		phrases []string
	}{
		{args: purchase(d.spot("jet", 100), curve), phrases: []string{"cannot belong together", "-spot-unit"}},
		{args: purchase(jet, d.nearest(100)), phrases: []string{"cents", "-futures-unit"}},
		{args: purchase(d.spot("jet", 100), d.nearest(100)), phrases: []string{"would be worth", "-futures-unit"}},
		{args: perLitre, phrases: []string{"check the units", "-trust-units"}},
		{args: purchase(jet, inCents), phrases: []string{"cents per gallon", "-futures-unit"}},
		{args: purchase(jet, inCents, "-futures-unit", "dollars"), phrases: []string{"the heading says cents"}},
		{
			args:    purchase(d.spot("jet USD/gal", 1), curve, "-spot-unit", "USD/bbl"),
			phrases: []string{"heading says dollars per gallon", "-spot-unit says dollars per barrel"},
		},
		{args: purchase(jet, curve, "-spot-unit", "EUR/gal"), phrases: []string{"other currencies"}},
		{args: purchase(jet, curve, "-futures", curve), phrases: []string{"HO twice"}},
		{args: purchase(jet, "HO="+d.columns("p,q", 1, d.curve.Prices[:2]...)), phrases: []string{"FIRST,SECOND"}},
	} {
		_, err := clitest.Output(t, run, "", c.args...)
		clitest.Mentions(t, fmt.Sprint(err), c.phrases...)
		if strings.Contains(fmt.Sprint(err), "With") {
			t.Errorf("the error speaks of Go: %v", err)
		}
	}
	clitest.Mentions(t, clitest.Report(t, run, append(perLitre, "-trust-units")...), "Note: ", "check the units")
}
