package cell

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func TestNumber(t *testing.T) {
	for _, c := range []struct {
		text string
		mark byte
		want float64
	}{
		{text: "-37.63", mark: '.', want: -37.63},
		{text: "−37,63", mark: ',', want: -37.63},
		{text: "(37.63)", mark: '.', want: -37.63},
		{text: "37.63-", mark: '.', want: -37.63},
		{text: "+.5", mark: '.', want: 0.5},
		{text: "-$1,234.50", mark: '.', want: -1234.5},
		{text: "$-1.5", mark: '.', want: -1.5},
		{text: "$ (1.50)", mark: '.', want: -1.5},
		{text: "($1.50)", mark: '.', want: -1.5},
		{text: "R$ 5,25", mark: ',', want: 5.25},
		{text: "1.234.567,8", mark: ',', want: 1234567.8},
		{text: "1\u202f234,5 €", mark: ',', want: 1234.5},
		{text: "1’234.5", mark: '.', want: 1234.5},
		{text: "12,34,567.5", mark: '.', want: 1234567.5},
		{text: "1.43M", mark: '.', want: 1430000},
		{text: "367,37K", mark: ',', want: 367370},
		{text: "2B", mark: '.', want: 2e9},
		{text: "-0.03%", mark: '.', want: -0.03},
		{text: "70.5 USD", mark: '.', want: 70.5},
		{text: "1.5E+03", mark: '.', want: 1500},
		{text: "1,5e-3", mark: ',', want: 0.0015},
		{text: "７０．５", mark: '.', want: 70.5},
	} {
		got, ok := Number(c.text, c.mark)
		if !ok || got != c.want {
			t.Errorf("Number(%q, %q) = %v, %v; want %v", c.text, c.mark, got, ok, c.want)
		}
	}
	for _, text := range []string{
		"", "-", ".", "1.2.3", "1,2,3", "12,34.5", "1,234,56", "1 23", "1.234,567.8",
		"--1", "-1-", "(-1)", "1e", "e5", "1e3K", "1e999",
		"0x10", "1_000", "inf", "NaN", "70²", "K", "$", "2024-01-02", "1/2", "70 5",
	} {
		if IsNumber(text) {
			t.Errorf("%q passes for a number", text)
		}
	}
}

func TestExactReadsBackUnderEitherMark(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		x := rapid.Float64().Draw(t, "x")
		for _, mark := range []byte{'.', ','} {
			got, ok := Number(Exact(x), mark)
			if !ok || got != x {
				t.Fatalf("%q reads as %v, %v", Exact(x), got, ok)
			}
		}
	})
}

func TestDate(t *testing.T) {
	const day = "2024-03-15T00:00:00Z"
	for _, c := range []struct{ text, want string }{
		{text: "2024.3.15", want: day},
		{text: "15 mars 2024", want: day},
		{text: "15. März 2024", want: day},
		{text: "15 de marzo de 2024", want: day},
		{text: "15 марта 2024 г.", want: day},
		{text: "2024년 3월 15일", want: day},
		{text: "2024- 03- 15", want: day},
		{text: "15MAR2024", want: day},
		{text: "Fri 15/03/2024", want: day},
		{text: "2024-Mar-15", want: day},
		{text: "Mar 15 '24", want: day},
		{text: "2024M03", want: "2024-03-01T00:00:00Z"},
		{text: "03/2024", want: "2024-03-01T00:00:00Z"},
		{text: "Sept-86", want: "1986-09-01T00:00:00Z"},
		{text: "2024-03-15T09:30:00.25-04:00", want: "2024-03-15T13:30:00.25Z"},
		{text: "15/03/2024 12:05 AM", want: "2024-03-15T00:05:00Z"},
		{text: "15/03/2024 12:05 PM", want: "2024-03-15T12:05:00Z"},
		{text: "15.03.2024 10:00:00.000 GMT+0530", want: "2024-03-15T04:30:00Z"},
		{text: "20240315 093000123", want: "2024-03-15T09:30:00.123Z"},
		{text: "2024-03-15 09:30 EDT", want: "2024-03-15T13:30:00Z"},
		{text: "45366.5", want: "2024-03-15T12:00:00Z"},
		{text: "202403150930", want: "2024-03-15T09:30:00Z"},
		{text: "20240315.0", want: day},
		{text: "1710460800", want: day},
		{text: "1710460800000", want: day},
		{text: "1710460800000000", want: day},
		{text: "1710460800000000001", want: "2024-03-15T00:00:00.000000001Z"},
		{text: "946684800000", want: "2000-01-01T00:00:00Z"},
	} {
		stamp, ok := Date(c.text)
		if !ok {
			stamp, ok = NumericDate(c.text, false)
		}
		d, _ := stamp.Day(DayFirst)
		got := d.Add(stamp.Clock.Since - stamp.Clock.Offset).Format(time.RFC3339Nano)
		if !ok || got != c.want {
			t.Errorf("%q reads as %s, %v; want %s", c.text, got, ok, c.want)
		}
	}
	for _, text := range []string{
		"2023-02-29", "2024-13-01", "1234.05", "1.234.567", "15 jui 2024",
		"2024-03-15 25:00", "2024-03-15 09:30 IST", "2024-03-15 x", "-2024-03-15", "12:30:00",
	} {
		if _, ok := Date(text); ok {
			t.Errorf("%q passes for a date", text)
		}
	}
}
