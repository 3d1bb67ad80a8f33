package hedge_test

import (
	"testing"
	"time"

	"github.com/crudevol/crudevol/futures"
	"github.com/crudevol/crudevol/hedge"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestAnotherExchangeAddsNoPricingDays(t *testing.T) {
	e, curves := sampleExposure(jet)
	london := curves[crude]
	london.Contract = futures.BRN
	both := []futures.Curve{london, curves[jet]}

	e.From, e.To = day(2026, time.February, 1), day(2026, time.February, 28)
	if days := advise(t, e, both).Parts[0].PricingDays; days != 19 {
		t.Errorf("February has %d pricing days, want 19", days)
	}
	presidentsDay := day(2026, time.February, 16)
	e.From, e.To = presidentsDay, presidentsDay
	if !advise(t, e, both).Noted(hedge.DateMoved) {
		t.Error("nothing says that a holiday has no price")
	}
}

func TestACalendarThatBeginsTooLateHasANote(t *testing.T) {
	e, curves := sampleExposure(jet)
	for yearsLate, want := range []bool{false, true} {
		first := e.Dates[0].AddDate(yearsLate, 0, 0)
		expiries := testkit.Try(futures.HO.Expiries(first, e.To, 4)).Must(t)
		own := curves[jet]
		own.Contract.Calendar = testkit.Try(futures.NewCalendar(expiries, nil)).Must(t)
		if got := advise(t, e, []futures.Curve{own}).Noted(hedge.ShortCalendar); got != want {
			t.Errorf("%d years late: the note is %v, want %v", yearsLate, got, want)
		}
	}
}
