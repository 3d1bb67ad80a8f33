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
		{"-37.63", '.', -37.63}, {"−37,63", ',', -37.63}, {"(37.63)", '.', -37.63}, {"37.63-", '.', -37.63}, {"+.5", '.', 0.5},
		{"-$1,234.50", '.', -1234.5}, {"$-1.5", '.', -1.5}, {"$ (1.50)", '.', -1.5}, {"($1.50)", '.', -1.5}, {"R$ 5,25", ',', 5.25},
		{"1.234.567,8", ',', 1234567.8}, {"1\u202f234,5 €", ',', 1234.5}, {"1’234.5", '.', 1234.5}, {"12,34,567.5", '.', 1234567.5},
		{"1.43M", '.', 1430000}, {"367,37K", ',', 367370}, {"2B", '.', 2e9}, {"-0.03%", '.', -0.03}, {"70.5 USD", '.', 70.5},
		{"1.5E+03", '.', 1500}, {"1,5e-3", ',', 0.0015}, {"７０．５", '.', 70.5},
	} {
		if got, ok := Number(c.text, c.mark); !ok || got != c.want {
			t.Errorf("Number(%q, %q) = %v, %v; want %v", c.text, c.mark, got, ok, c.want)
		}
	}
	for _, text := range []string{
		"", "-", ".", "1.2.3", "1,2,3", "12,34.5", "1,234,56", "1 23", "1.234,567.8", "--1", "-1-", "(-1)", "1e", "e5", "1e3K", "1e999",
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
			if got, ok := Number(Exact(x), mark); !ok || got != x {
				t.Fatalf("%q reads as %v, %v", Exact(x), got, ok)
			}
		}
	})
}

func TestDate(t *testing.T) {
	const day = "2024-03-15T00:00:00Z"
	for _, c := range [][2]string{
		{"2024.3.15", day}, {"15 mars 2024", day}, {"15. März 2024", day}, {"15 de marzo de 2024", day}, {"15 марта 2024 г.", day},
		{"2024년 3월 15일", day}, {"2024- 03- 15", day}, {"15MAR2024", day}, {"Fri 15/03/2024", day}, {"2024-Mar-15", day}, {"Mar 15 '24", day},
		{"2024M03", "2024-03-01T00:00:00Z"}, {"03/2024", "2024-03-01T00:00:00Z"}, {"Sept-86", "1986-09-01T00:00:00Z"},
		{"2024-03-15T09:30:00.25-04:00", "2024-03-15T13:30:00.25Z"}, {"15/03/2024 12:05 AM", "2024-03-15T00:05:00Z"},
		{"15/03/2024 12:05 PM", "2024-03-15T12:05:00Z"}, {"15.03.2024 10:00:00.000 GMT+0530", "2024-03-15T04:30:00Z"},
		{"20240315 093000123", "2024-03-15T09:30:00.123Z"}, {"2024-03-15 09:30 EDT", "2024-03-15T13:30:00Z"},
		{"45366.5", "2024-03-15T12:00:00Z"}, {"202403150930", "2024-03-15T09:30:00Z"}, {"20240315.0", day},
		{"1710460800", day}, {"1710460800000", day}, {"1710460800000000", day}, {"1710460800000000001", "2024-03-15T00:00:00.000000001Z"},
		{"946684800000", "2000-01-01T00:00:00Z"},
	} {
		stamp, ok := Date(c[0])
		if !ok {
			stamp, ok = NumericDate(c[0], false)
		}
		d, _ := stamp.Day(DayFirst)
		if got := d.Add(stamp.Clock.Since - stamp.Clock.Offset).Format(time.RFC3339Nano); !ok || got != c[1] {
			t.Errorf("%q reads as %s, %v; want %s", c[0], got, ok, c[1])
		}
	}
	for _, text := range []string{
		"2023-02-29", "2024-13-01", "1234.05", "1.234.567", "15 jui 2024", "2024-03-15 25:00", "2024-03-15 09:30 IST", "2024-03-15 x", "-2024-03-15", "12:30:00",
	} {
		if _, ok := Date(text); ok {
			t.Errorf("%q passes for a date", text)
		}
	}
}
