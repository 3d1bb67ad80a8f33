package text

import (
	"testing"
	"time"
)

func TestTableAlignsAndKeepsNamesOnOneLine(t *testing.T) {
	got := Table([]string{"Name", "x"}, [][]string{{"pétrole", "1.50"}, {"a\nb", Missing}})
	want := "Name        x\n-------------\npétrole  1.50\n\"a\\nb\"      -\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNumber(t *testing.T) {
	for _, c := range []struct {
		x    float64
		want string
	}{
		{x: 0, want: "0.00000"},
		{x: 0.123456, want: "0.12346"},
		{x: -0.00123, want: "-0.00123"},
		{x: 6.5e-6, want: "6.500e-06"},
		{x: 2e9, want: "2.000e+09"},
	} {
		if got := Number(c.x, 5); got != c.want {
			t.Errorf("Number(%g) = %s, want %s", c.x, got, c.want)
		}
	}
}

func TestDate(t *testing.T) {
	day := time.Date(2020, 4, 20, 0, 0, 0, 0, time.UTC)
	if got := Date(day) + "|" + Date(day.Add(90*time.Minute)); got != "2020-04-20|2020-04-20 01:30:00" {
		t.Errorf("got %s", got)
	}
}
