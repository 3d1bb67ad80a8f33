package main

import (
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol/examples/internal/clitest"
	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/internal/support/text"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

// calendar writes that of HO as a file for -expiries.
func (d desk) calendar() string {
	first, last := d.curve.Dates[d.first], d.curve.Dates[d.end-1].AddDate(1, 0, 0)
	lines := []string{"delivery,last trade"}
	for _, e := range testkit.Try(futures.HO.Expiries(first, last, 0)).Must(d) {
		lines = append(lines, e.Delivery.First().Format("2006-01,")+text.Date(e.LastTrade))
	}
	for day := first; day.Before(last); day = day.AddDate(0, 0, 1) {
		if !futures.HO.IsTradingDay(day) {
			lines = append(lines, "holiday,"+text.Date(day))
		}
	}
	return d.write(filepath.Join(d.TempDir(), "dates.csv"), strings.Join(lines, "\n"))
}

func TestAContractOfOnesOwn(t *testing.T) {
	d := newDesk(t)
	jet, builtIn := d.spot("jet", 1), d.nearest(1)
	own := "XO=" + d.columns("XO1,XO2,XO3,XO4", 42, d.curve.Prices...)
	dates := "XO=" + d.calendar()
	want := summaryOf(t, purchase(jet, builtIn)...)
	for name, args := range map[string][]string{
		"in barrels": purchase(jet, own, "-size", "XO=100bbl", "-expiries", dates),
		"a tenth":    purchase(jet, builtIn, "-size", "HO=4200gal"),
	} {
		got := summaryOf(t, args...)
		testkit.Near(t, "the budget "+name, got.Budget, want.Budget, 1)
		testkit.Near(t, "the contracts "+name, got.Legs[0].Exact, 10*want.Legs[0].Exact, 1e-3)
	}

	bad := "XO=" + d.write(filepath.Join(t.TempDir(), "bad.csv"), "2026-03,12/03/2026")
	clitest.Fails(t, run, "add -size and -expiries", purchase(jet, own)...)
	clitest.Fails(t, run, "needs both", purchase(jet, own, "-size", "XO=100bbl")...)
	clitest.Fails(t, run, "a number and its unit", purchase(jet, own, "-size", "XO=100", "-expiries", dates)...)
	clitest.Fails(t, run, "line 1", purchase(jet, own, "-size", "XO=100bbl", "-expiries", bad)...)
	clitest.Fails(t, run, "none of", purchase(jet, builtIn, "-size", "XO=100bbl")...)
}

// late returns the desk with each price dated a trading day later.
func (d desk) late() desk {
	last := futures.HO.AddTradingDays(d.curve.Dates[d.end-1], 1)
	d.curve.Dates = slices.Concat(d.curve.Dates[1:d.end], []time.Time{last})
	return d
}

func TestShiftAndSkipMendAFile(t *testing.T) {
	d := newDesk(t)
	jet, curve := d.spot("jet", 1), d.nearest(1)
	want := summaryOf(t, purchase(jet, curve)...)
	for name, args := range map[string][]string{
		"late spot":    purchase(d.late().spot("jet", 1), curve, "-shift", "spot=-1"),
		"late futures": purchase(jet, d.late().nearest(1), "-shift", "futures=-1"),
	} {
		if got := summaryOf(t, args...); !reflect.DeepEqual(got.trades(), want.trades()) {
			t.Errorf("%s gives %+v, want %+v", name, got.Legs, want.Legs)
		}
	}
	clitest.Mentions(t, clitest.Report(t, run, purchase(d.late().spot("jet", 1), curve)...), "add -shift")
	clitest.Fails(t, run, "every file alike", purchase(jet, curve, "-shift", "1")...)

	wrong := d.end - 2
	day := text.Date(d.curve.Dates[wrong])
	want = summaryOf(t, purchase(jet, curve, "-skip", day)...)
	d.jet = slices.Clone(d.jet)
	d.jet[wrong] *= 10
	got := summaryOf(t, purchase(d.spot("jet", 1), curve, "-skip", day)...)
	testkit.Near(t, "the budget without the wrong price", got.Budget, want.Budget, 0)
}
