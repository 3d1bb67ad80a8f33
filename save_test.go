package crudevol_test

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/copula"
	"github.com/crudevol/crudevol/dist"
	"github.com/crudevol/crudevol/internal/support/atomicfile"
	"github.com/crudevol/crudevol/internal/testing/testkit"
	"github.com/crudevol/crudevol/jump"
	"github.com/crudevol/crudevol/multivariate"
	"github.com/crudevol/crudevol/univariate"
)

var addFiles = flag.Bool("add", false, "write the saved files that testdata/v1 lacks")

type kept struct {
	name   string
	assets int
	model  crudevol.Model
}

// keptModels lists a model of every type that can be saved.
func keptModels() []kept {
	joined := func(name string, c copula.Copula) kept { return kept{name, 2, &copula.Joint{Copula: c}} }
	return []kept{
		{"garch", 1, &univariate.GARCH{Dist: dist.Normal{}, Mean: univariate.ARMA(1, 1)}},
		{"gjr", 1, &univariate.GJR{Dist: &dist.SkewT{}}},
		{"egarch", 1, &univariate.EGARCH{Dist: &dist.StudentT{}}},
		{"aparch", 1, &univariate.APARCH{Dist: &dist.GED{}}},
		{"ewma", 1, &univariate.EWMA{Mean: univariate.ZeroMean()}},
		{"realized", 1, &univariate.RealizedGARCH{}},
		{"arji", 1, &jump.ARJI{}},
		{"ccc", 2, &multivariate.CCC{Mean: multivariate.VARMA(1, 0), Joint: true}},
		{"dcc", 2, &multivariate.DCC{Mean: multivariate.JohansenVECM(1, 1), Asymmetric: true, Composite: true, Dist: &dist.StudentT{}}},
		{"varma", 2, &multivariate.VARMAGARCH{Asymmetric: true, FullAsymmetry: true}},
		{"bekk", 2, &multivariate.BEKK{Form: multivariate.Diagonal}},
		{"ewma2", 2, &multivariate.EWMA{}},
		{"cbp", 2, &jump.CBPGARCH{Form: jump.DiagonalVECH}},
		{"empirical", 2, &copula.Joint{Empirical: true, Margins: []univariate.Model{&univariate.RealizedGARCH{}, &univariate.GJR{}}}},
		joined("gas", &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{}}}), joined("t", &copula.StudentT{}),
		joined("clayton", &copula.Clayton{}), joined("frank", &copula.Frank{}),
		joined("joeclayton", &copula.JoeClayton{}), joined("sjc", &copula.SymmetrizedJoeClayton{}),
	}
}

// keptData returns the returns that the kept files have seen, and one more.
func keptData(t *testing.T, assets int) crudevol.Returns {
	r := testkit.Simulated(t, []string{"spot", "futures"}[:assets]...).Slice(0, 301)
	for _, y := range r.Values {
		x := make([]float64, len(y))
		for t := range x {
			x[t] = 1 + y[t]*y[t]/2 + y[max(t-1, 0)]*y[max(t-1, 0)]/4 + float64(t%3)
		}
		r.Realized = append(r.Realized, x)
	}
	return r
}

// The files in testdata/v1 are never rewritten. Each must load to a state that saves to
// the same bytes, and whose memory means what it did: it must go on as its own model does.
func TestVersionOneFiles(t *testing.T) {
	for _, k := range keptModels() {
		name, r := filepath.Join("testdata", "v1", k.name+".json"), keptData(t, k.assets)
		if _, err := os.Stat(name); err != nil && *addFiles {
			testkit.Fit(t, k.model, r.Slice(0, 300))
			if err := crudevol.SaveStateFile(name, testkit.Try(crudevol.StateAfter(k.model, r.Slice(0, 300))).Must(t)); err != nil {
				t.Fatal(err)
			}
		}
		m, state := testkit.Try(crudevol.LoadFile(name)).Must(t), testkit.Try(crudevol.LoadStateFile(name)).Must(t)
		var again bytes.Buffer
		if err := crudevol.SaveState(&again, state); err != nil || again.String() != strings.ReplaceAll(string(testkit.Try(os.ReadFile(name)).Must(t)), "\r", "") {
			t.Errorf("%s saves as\n%s\nwith the error %v", name, &again, err)
		}
		if reflect.TypeOf(m) != reflect.TypeOf(k.model) || !state.Last().Date.Equal(r.Dates[299]) || state.Update(r.Observation(300)) != nil {
			t.Fatalf("%s holds a %T that last saw %v", name, m, state.Last())
		}
		got, want := testkit.Try(state.Forecast(3)).Must(t), testkit.Try(m.Forecast(r, 3)).Must(t)
		for ahead := range 3 {
			testkit.Near(t, name+": a mean", got.Mean(ahead, 0), want.Mean(ahead, 0), 1e-9)
			testkit.Near(t, name+": a covariance", got.Cov(ahead, 0, k.assets-1), want.Cov(ahead, 0, k.assets-1), 1e-9)
		}
	}
}

func unchecked(t *testing.T, name string) string {
	return regexp.MustCompile(`"Checksum": "\w+",`).ReplaceAllString(string(testkit.Try(os.ReadFile(filepath.Join("testdata", "v1", name))).Must(t)), "")
}

func TestBadFiles(t *testing.T) {
	whole, edited := string(testkit.Try(os.ReadFile("testdata/v1/dcc.json")).Must(t)), unchecked(t, "dcc.json")
	testkit.Try(crudevol.LoadState(strings.NewReader(edited))).Must(t)
	for _, c := range [][2]string{
		{"", "damaged"}, {whole[:len(whole)/2], "damaged"}, {whole + "{}", "damaged"}, {`{"a": 1}`, "not a saved model"},
		{`{"Format": "crudevol", "Version": 1}`, "no Model"},
		{strings.Replace(whole, `"Version": 1`, `"Version": 2`, 1), "upgrade"},
		{strings.Replace(whole, `"Omega": `, `"Omega": 1`, 1), "checksum"},
		{strings.Replace(edited, `"Omega": `, `"Omega": -`, 1), "Omega"},
		{strings.Replace(edited, `"Omega"`, `"Omegga"`, 1), `"Omegga" is unknown`},
		{strings.Replace(edited, `"Omega": `, `"Omega": 1, "Omega": `, 1), "twice"},
		{strings.Replace(edited, `"Composite": true`, `"Composite": 1`, 1), "bool"},
		{strings.Replace(edited, "univariate.GARCH", "other.GARCH", 1), "must import"},
		{strings.Replace(edited, "univariate.GARCH", "dist.GED", 1), "cannot serve"},
		{strings.Replace(edited, `"Memory": [`, `"Memory": [1, `, 1), "Memory"},
	} {
		testkit.Refused(t, testkit.Try(crudevol.Load(strings.NewReader(c[0]))).Err, crudevol.ErrFormat, c[1])
	}
	if !testing.Short() {
		testkit.Refused(t, testkit.Try(crudevol.Load(endless{})).Err, crudevol.ErrFormat, "128 MB")
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestEditedFilesLoadOrAreRefused(t *testing.T) {
	values := regexp.MustCompile(`-?\d[\d.e+-]*|true|\[[^\[\]]*\]`)
	testkit.Check(t, func(rt *rapid.T) {
		for _, k := range keptModels() {
			file := unchecked(t, k.name+".json")
			at := rapid.SampledFrom(values.FindAllStringIndex(file, -1)).Draw(rt, "place")
			file = file[:at[0]] + rapid.SampledFrom([]string{"0", "-1", "7", "1e308", "[]", "[[]]", "[1, 2, 3]", "null", "{}"}).Draw(rt, "value") + file[at[1]:]
			state, err := crudevol.LoadState(strings.NewReader(file))
			if err == nil {
				_, _ = state.Forecast(2) // neither may panic
				_ = state.Update(crudevol.Observation{Values: make([]float64, k.assets)})
			} else if !errors.Is(err, crudevol.ErrFormat) {
				rt.Fatalf("%s gives the error %v", file, err)
			}
		}
	})
}

func TestFailedSavesLoseNothing(t *testing.T) {
	dir := t.TempDir()
	name, link := filepath.Join(dir, "model.json"), filepath.Join(dir, "link.json")
	m := &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.1}}
	if err := errors.Join(os.WriteFile(name, nil, 0o600), os.Symlink(name, link), crudevol.SaveFile(link, m)); err != nil {
		t.Fatal(err)
	}
	type wrapped struct{ *univariate.GARCH }
	testkit.Refused(t, crudevol.SaveFile(name, &univariate.GARCH{}), crudevol.ErrNotFitted)
	testkit.Refused(t, crudevol.SaveFile(name, wrapped{m}), crudevol.ErrArgument, "own types")
	testkit.Refused(t, crudevol.SaveState(io.Discard, nil), crudevol.ErrArgument)
	testkit.Refused(t, atomicfile.Write(filepath.Join(dir, "absent", "x"), nil), os.ErrNotExist, "absent")
	testkit.Refused(t, testkit.Try(crudevol.LoadStateFile(name)).Err, crudevol.ErrFormat, "no state")
	loaded, mode := testkit.Try(crudevol.LoadFile(name)).Must(t), testkit.Try(os.Stat(name)).Must(t).Mode()
	if files := testkit.Try(os.ReadDir(dir)).Must(t); !reflect.DeepEqual(loaded, crudevol.Stepper(m)) || mode != 0o600 || len(files) != 2 {
		t.Errorf("the file holds %v with the mode %v, among %v", loaded, mode, files)
	}
}

func TestAnImpossibleStateIsRefused(t *testing.T) {
	var file strings.Builder
	m := &multivariate.EWMA{Decay: 0.9, StartCov: multivariate.Matrix{{1, 0.5}, {0.5, 1}}}
	if err := crudevol.SaveState(&file, testkit.Try(m.NewState()).Must(t)); err != nil {
		t.Fatal(err)
	}
	edited := regexp.MustCompile(`"Checksum": "\w+",|("Memory": \[[^]]*)0\.5`).ReplaceAllStringFunc(file.String(), func(s string) string {
		if strings.HasPrefix(s, `"Checksum`) {
			return ""
		}
		return strings.ReplaceAll(s, "0.5", "50")
	})
	testkit.Refused(t, testkit.Try(crudevol.LoadState(strings.NewReader(edited))).Err, crudevol.ErrFormat, "correlation")
}

func TestAnUndatedUpdateKeepsTheLastDate(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 10)
	state := testkit.Try(crudevol.StateAfter(&univariate.EWMA{Decay: 0.9, StartVariance: 1}, r)).Must(t)
	if err := state.Update(crudevol.Observation{Values: []float64{1}}); err != nil {
		t.Fatal(err)
	}
	testkit.Refused(t, state.Update(r.Observation(3)), crudevol.ErrData, "ascend")
}
