package dataset_test

import (
	"context"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// halfHour has three intervals, from 10:00 in London.
var halfHour = dataset.Session{
	Zone:        "Europe/London",
	Open:        10 * time.Hour,
	Close:       10*time.Hour + 30*time.Minute,
	Step:        10 * time.Minute,
	MinCoverage: 0.6,
}

func feed(name string, lines ...string) dataset.Feed {
	return dataset.Feed{Name: name, Reader: strings.NewReader(strings.Join(lines, "\n")), Zone: "UTC"}
}

// logReturns returns the percent log returns of some prices.
func logReturns(p ...float64) (r []float64) {
	for i := 1; i < len(p); i++ {
		r = append(r, 100*math.Log(p[i]/p[i-1]))
	}
	return r
}

// wantDay checks an asset's return and realized variance against its prices on the grid.
func wantDay(t *testing.T, got *dataset.Realized, day, asset int, prices ...float64) {
	t.Helper()
	var sum, sumSquares float64
	for _, x := range logReturns(prices...) {
		sum += x
		sumSquares += x * x
	}
	wantClose(t, "return", []float64{got.Returns.Values[asset][day]}, []float64{sum}, 1e-12)
	wantClose(t, "variance", []float64{got.Returns.Realized[asset][day]}, []float64{sumSquares}, 1e-12)
}

func TestPreviousTickAcrossDaylightSaving(t *testing.T) {
	ticks := []string{
		"2024-03-29 09:59:59,1",
		"2024-03-29 10:00:05,100",
		"2024-03-29 10:00:05,99",
		"2024-03-29 10:10:00,7",
		"2024-03-29 10:10:00,102",
		"2024-03-29 10:20:01,8",
		"2024-03-29 10:29:00,105",
		"2024-03-29 10:30:01,1",
		// London is now an hour ahead of the stamps.
		"2024-04-02 09:00:00,50",
		"2024-04-02 09:15:00,51",
		"2024-04-02 09:12:00,9",
		"2024-04-02 09:30:00,53",
		"2024-04-02 10:15:00,1",
	}
	backwards := slices.Clone(ticks)
	slices.Reverse(backwards)
	got, err := dataset.Realize(t.Context(), halfHour, feed("a", ticks...), feed("a", backwards...))
	ok(t, err)
	ok(t, got.Returns.Validate())

	for asset := range 2 {
		wantDay(t, got, 0, asset, 100, 102, 102, 105)
		wantDay(t, got, 1, asset, 50, 50, 51, 53)
	}
	r := logReturns(50, 51, 53)
	wantClose(t, "bipower", got.Bipower[0][1:], []float64{math.Pi / 2 * r[0] * r[1]}, 1e-12)
	wantText(t, got.Report.String(),
		"a_2: 3 rows outside the session",
		"a: 1 date with the last price carried over an empty interval (2024-03-29)")
}

func TestBars(t *testing.T) {
	bars := []string{
		"Time,Open,Close,Adj Close",
		"2024-01-10 09:50,1,2,1",
		"2024-01-10 10:00,100,101,1",
		"2024-01-10 10:10,99,103,1",
		"2024-01-10 10:20,98,102,1",
		"2024-01-10 10:30,3,104,1",
	}
	for _, c := range []struct {
		stamps dataset.Stamps
		opts   []dataset.Option
		want   []float64
	}{
		{want: []float64{100, 101, 103, 102}},
		{stamps: dataset.BarEnds, want: []float64{99, 103, 102, 104}},
		{stamps: dataset.Ticks, want: []float64{101, 103, 102, 104}},
		{
			stamps: dataset.BarStarts,
			opts:   []dataset.Option{dataset.WithColumns("Close")},
			want:   []float64{2, 101, 103, 102},
		},
	} {
		f := feed("a", bars...)
		f.Stamps = c.stamps
		f.Options = c.opts
		got, err := dataset.Realize(t.Context(), halfHour, f)
		ok(t, err)
		wantDay(t, got, 0, 0, c.want...)
	}
}

func TestOvernightSessionIsDatedByItsClose(t *testing.T) {
	session := dataset.Session{Zone: "America/Chicago", Open: 22 * time.Hour, Close: 2 * time.Hour, Step: 2 * time.Hour}
	f := feed("a", "2024-01-07,22:00,10", "2024-01-07,23:30,11", "2024-01-08,01:00,13", "2024-01-08,03:00,1")
	f.Zone = "America/Chicago"
	got, err := dataset.Realize(t.Context(), session, f)
	ok(t, err)
	wantDay(t, got, 0, 0, 10, 11, 13)
	wantDates(t, got.Dates(), date("2024-01-08"))
}

func TestDaysAreDroppedForEveryAsset(t *testing.T) {
	day := func(n int, prices ...float64) (lines string) {
		for i, p := range prices {
			lines += fmt.Sprintf("2024-01-%02d 10:%02d,%v\n", n, 10*i, p)
		}
		return lines
	}
	a := feed("a",
		day(1, 1, 2, 3, 4),  // a holiday
		day(2, 1, 2),        // too few prices
		day(3, 1, 2, 3, 4),  // absent from b
		day(4, 1, -2, 3, 4), // a negative price
		day(5, 1, 1, 1, 1),  // no move
		day(6, 1, 2, 3, 4),  // a Saturday
		day(8, 1, 2, 3, 4))
	b := feed("b", day(1, 4, 3, 5, 2), day(2, 4, 3, 5, 2), day(4, 4, 3, 5, 2), day(5, 4, 3, 5, 2), day(8, 4, 3, 5, 2))
	session := halfHour
	session.Holidays = dataset.QuietDays(2024, 2024)[:1]
	got, err := dataset.Realize(t.Context(), session, a, b)
	ok(t, err)
	wantDates(t, got.Dates(), date("2024-01-08"))
	wantText(t, got.Report.String(),
		"holiday or weekend (2024-01-01, 2024-01-06)",
		"under 60% of the intervals (2024-01-02)",
		"b: 1 date dropped with no price in the session (2024-01-03)",
		"zero or less (2024-01-04)",
		"never moves (2024-01-05)")

	x := logReturns(1, 2, 3, 4)
	y := logReturns(4, 3, 5, 2)
	cov := x[0]*y[0] + x[1]*y[1] + x[2]*y[2]
	corr := cov / math.Sqrt(got.Returns.Realized[0][0]*got.Returns.Realized[1][0])
	wantClose(t, "covariance", []float64{got.Cov(0, 0, 1), got.Cov(0, 1, 0)}, []float64{cov, cov}, 1e-12)
	wantClose(t, "correlation", []float64{got.Corr(0, 0, 1)}, []float64{corr}, 1e-12)
}

// The first day is 01/01, the same in either order, and the deciding one is far off.
func TestDateOrderIsSettledBeyondTheFirstRows(t *testing.T) {
	for _, step := range []time.Duration{10 * time.Second, time.Second / 4} {
		if step < time.Second && testing.Short() {
			continue
		}
		var content strings.Builder
		content.WriteString("Date,Price,a,b,c,d,e,f\n")
		for d := range 13 {
			for i := range min(int(30*time.Minute/step), 4000) {
				at := date("2024-01-01").AddDate(0, 0, d).Add(10*time.Hour + time.Duration(i)*step)
				fmt.Fprintf(&content, "%s,%d,,,,,,\n", at.Format("01/02/2006 15:04:05.00"), 100+i%7)
			}
		}
		got, err := dataset.Realize(t.Context(), halfHour, feed("a", content.String()))
		ok(t, err)
		wantDates(t, got.Dates(), weekdays(date("2024-01-01"), 10)...)
		if step < time.Second {
			once := dataset.Feed{Reader: io.MultiReader(strings.NewReader(content.String())), Zone: "UTC"}
			_, err = dataset.Realize(t.Context(), halfHour, once)
			wantError(t, err, crudevol.ErrData, "WithDateOrder")
		}
	}
}

func TestRealizeRefusals(t *testing.T) {
	const ticks = "2024-01-10 10:00,1\n2024-01-10 10:15,2\n"
	for _, c := range []struct {
		feed dataset.Feed
		says string
	}{
		{feed: dataset.Feed{Reader: strings.NewReader(ticks)}, says: "Feed.Zone"},
		{feed: feed("a", "2024-01-10,1", "2024-01-11,2"), says: "no times of day"},
		{feed: feed("a", "x", "1", "2"), says: "time stamps"},
		{feed: feed("a", "Time,Bid,Ask", "2024-01-10 10:00,1,2"), says: "WithColumns"},
		{feed: feed("a", "Time,Close", "2024-01-10 10:00,1", "2024-01-10 11:00,1"), says: "bars are 1h0m0s long"},
		{
			feed: feed("a", "Time,Close", "2024-01-10 10:00,1", "2024-01-10 10:00,2", "2024-01-10 10:10,1"),
			says: "line 3 repeats",
		},
		{feed: feed("a", ticks, "2024-01-09 10:00,1", "2024-01-11 10:00,1"), says: "sort the file"},
		{feed: feed("a", ticks, "2024-01-10 10:20,x"), says: `"x" on line 4`},
		{feed: feed("a", "2024-01-10 15:00,1", "2024-01-10 15:15,2"), says: "2 rows outside the session"},
	} {
		_, err := dataset.Realize(t.Context(), halfHour, c.feed)
		wantError(t, err, crudevol.ErrData, c.says)
	}

	for _, session := range []dataset.Session{
		{Zone: "Mars"},
		{Zone: "Local"},
		{Open: 930},
		{Close: 25 * time.Hour},
		{Step: 5},
		{Step: 4 * time.Hour},
		{MinCoverage: nan},
	} {
		_, err := dataset.Realize(t.Context(), session, feed("a", ticks))
		wantError(t, err, crudevol.ErrArgument, "Session")
	}

	for _, feeds := range [][]dataset.Feed{
		nil,
		{{}},
		{{Reader: endless("1"), Zone: "Mars"}},
		{{Reader: endless("1"), Stamps: 9}},
	} {
		_, err := dataset.Realize(t.Context(), halfHour, feeds...)
		wantError(t, err, crudevol.ErrArgument, "Feed")
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	stream := &tickStream{rows: math.MaxInt, step: time.Millisecond}
	_, err := dataset.Realize(ctx, halfHour, dataset.Feed{Reader: stream})
	wantError(t, err, context.Canceled)
}

// tickStream writes a random walk as it is read, and watches the memory in use.
type tickStream struct {
	rows, written int
	step          time.Duration
	pending       []byte
	walk          float64
	rng           rand.PCG
	peak          uint64
}

func (s *tickStream) Read(p []byte) (int, error) {
	for len(s.pending) < len(p) && s.written < s.rows {
		if s.written%100_000 == 0 {
			s.recordMemory()
		}
		s.writeTick()
	}
	if len(s.pending) == 0 {
		return 0, io.EOF
	}

	n := copy(p, s.pending)
	s.pending = slices.Delete(s.pending, 0, n)
	return n, nil
}

func (s *tickStream) writeTick() {
	uniform := float64(s.rng.Uint64()>>11) / (1 << 53)
	s.walk += (uniform-0.5)/1000 - s.walk/1e6
	at := date("2015-01-05").Add(time.Duration(s.written) * s.step)

	s.pending = at.AppendFormat(s.pending, time.RFC3339Nano)
	s.pending = append(s.pending, ',')
	s.pending = strconv.AppendFloat(s.pending, 70*math.Exp(s.walk), 'f', 3, 64)
	s.pending = append(s.pending, '\n')
	s.written++
}

func (s *tickStream) recordMemory() {
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	s.peak = max(s.peak, m.Sys-m.HeapReleased)
}

// BenchmarkRealize reports the most memory that the process held while it read
// ten million rows, which should be under 100 MB.
func BenchmarkRealize(b *testing.B) {
	for _, c := range []struct {
		name       string
		step, grid time.Duration
	}{
		{name: "ticks every 15s", step: 15 * time.Second, grid: 5 * time.Minute},
		{name: "ticks every second on a grid of seconds", step: time.Second, grid: time.Second},
		{name: "minutes newest first", step: -time.Minute, grid: time.Minute},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				stream := &tickStream{rows: 10_000_000, step: c.step}
				got, err := dataset.Realize(b.Context(), dataset.Session{Step: c.grid}, dataset.Feed{Reader: stream})
				ok(b, err)
				b.ReportMetric(float64(stream.peak)/1e6, "peak-MB")
				b.ReportMetric(float64(got.Len()), "days")
			}
		})
	}
}
