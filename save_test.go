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
	"slices"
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

// savedModel is a model whose state is kept in testdata/v1, in a file of its name.
type savedModel struct {
	name   string
	assets int
	model  crudevol.Model
}

// savedModels lists a model of every type that can be saved.
func savedModels() []savedModel {
	joined := func(name string, c copula.Copula) savedModel {
		return savedModel{name: name, assets: 2, model: &copula.Joint{Copula: c}}
	}
	return []savedModel{
		{name: "garch", assets: 1, model: &univariate.GARCH{Dist: dist.Normal{}, Mean: univariate.ARMA(1, 1)}},
		{name: "gjr", assets: 1, model: &univariate.GJR{Dist: &dist.SkewT{}}},
		{name: "egarch", assets: 1, model: &univariate.EGARCH{Dist: &dist.StudentT{}}},
		{name: "aparch", assets: 1, model: &univariate.APARCH{Dist: &dist.GED{}}},
		{name: "ewma", assets: 1, model: &univariate.EWMA{Mean: univariate.ZeroMean()}},
		{name: "igarch", assets: 1, model: &univariate.IGARCH{}},
		{name: "garchx", assets: 1, model: &univariate.GARCH{
			Mean: univariate.Mean{
				AR: []float64{0}, Regressors: univariate.Terms("x"), InMean: univariate.VolatilityInMean,
			},
			Regressors: univariate.Terms("x"), Targeting: true,
		}},
		{name: "vecmx", assets: 2, model: &multivariate.CCC{
			Mean: multivariate.Mean{Form: multivariate.ErrorCorrection, Regressors: multivariate.Terms("x")},
		}},
		{name: "realized", assets: 1, model: &univariate.RealizedGARCH{}},
		{name: "figarch", assets: 1, model: &univariate.FIGARCH{Lags: 30}},
		{name: "component", assets: 1, model: &univariate.ComponentGARCH{}},
		{name: "switching", assets: 1, model: &univariate.SwitchingGARCH{}},
		{name: "midas", assets: 1, model: &univariate.GARCHMIDAS{Lags: 4, Period: 7}},
		{name: "har", assets: 1, model: &univariate.HAR{Log: true, Lags: []int{1, 5}}},
		{name: "arji", assets: 1, model: &jump.ARJI{}},
		{name: "ccc", assets: 2, model: &multivariate.CCC{Mean: multivariate.VARMA(1, 0), Joint: true}},
		{name: "dcc", assets: 2, model: &multivariate.DCC{
			Mean: multivariate.JohansenVECM(1, 1), Asymmetric: true, Composite: true, Dist: &dist.StudentT{},
		}},
		{name: "varma", assets: 2, model: &multivariate.VARMAGARCH{Asymmetric: true, FullAsymmetry: true}},
		{name: "bekk", assets: 2, model: &multivariate.BEKK{Form: multivariate.Diagonal}},
		{name: "asymmetricbekk", assets: 2, model: &multivariate.BEKK{Asymmetric: true, SingleIndicator: true}},
		{name: "cdcc", assets: 2, model: &multivariate.DCC{Corrected: true}},
		{name: "ewma2", assets: 2, model: &multivariate.EWMA{}},
		{name: "cbp", assets: 2, model: &jump.CBPGARCH{Form: jump.DiagonalVECH}},
		{name: "empirical", assets: 2, model: &copula.Joint{
			Empirical: true, Margins: []univariate.Model{&univariate.RealizedGARCH{}, &univariate.GJR{}},
		}},
		joined("gas", &copula.GAS{Family: &copula.Rotated{Family: &copula.Gumbel{}}}),
		joined("t", &copula.StudentT{}),
		joined("clayton", &copula.Clayton{}),
		joined("frank", &copula.Frank{}),
		joined("joeclayton", &copula.JoeClayton{}),
		joined("sjc", &copula.SymmetrizedJoeClayton{}),
	}
}

// savedData returns the returns that the saved files have seen, and one more.
func savedData(t *testing.T, assets int) crudevol.Returns {
	r := testkit.Simulated(t, []string{"spot", "futures"}[:assets]...).Slice(0, 301)
	for _, y := range r.Values {
		x := make([]float64, len(y))
		for t := range x {
			x[t] = 1 + y[t]*y[t]/2 + y[max(t-1, 0)]*y[max(t-1, 0)]/4 + float64(t%3)
		}
		r.Realized = append(r.Realized, x)
	}
	r.Regressors = []crudevol.Regressor{{Name: "x", Values: slices.Repeat([]float64{0, 1, 2, 1}, r.Len())[:r.Len()]}}
	return r
}

// The files in testdata/v1 are never rewritten. Each must load to a state that saves to
// the same bytes, and whose memory means what it did: it must go on as its own model does.
func TestVersionOneFiles(t *testing.T) {
	for _, k := range savedModels() {
		name := filepath.Join("testdata", "v1", k.name+".json")
		r := savedData(t, k.assets)
		if _, err := os.Stat(name); err != nil && *addFiles {
			testkit.Fit(t, k.model, r.Slice(0, 300))
			state := testkit.Try(crudevol.StateAfter(k.model, r.Slice(0, 300))).Must(t)
			if err := crudevol.SaveStateFile(name, state); err != nil {
				t.Fatal(err)
			}
		}

		m := testkit.Try(crudevol.LoadFile(name)).Must(t)
		state := testkit.Try(crudevol.LoadStateFile(name)).Must(t)
		var again bytes.Buffer
		err := crudevol.SaveState(&again, state)
		original := strings.ReplaceAll(readSaved(t, k.name), "\r", "")
		if err != nil || again.String() != original {
			t.Errorf("%s saves as\n%s\nwith the error %v", name, &again, err)
		}
		if reflect.TypeOf(m) != reflect.TypeOf(k.model) || !state.Last().Date.Equal(r.Dates[299]) {
			t.Fatalf("%s holds a %T that last saw %v", name, m, state.Last())
		}

		if err := state.Update(r.Observation(300)); err != nil {
			t.Fatalf("%s refuses the next observation: %v", name, err)
		}
		future := crudevol.WithRegressors(r.Regressors...)
		got := testkit.Try(state.Forecast(3, future)).Must(t)
		want := testkit.Try(m.Forecast(r, 3, future)).Must(t)
		for ahead := range 3 {
			testkit.Near(t, name+": a mean", got.Mean(ahead, 0), want.Mean(ahead, 0), 1e-9)
			last := k.assets - 1
			testkit.Near(t, name+": a covariance", got.Cov(ahead, 0, last), want.Cov(ahead, 0, last), 1e-9)
		}
	}
}

// readSaved returns the text of a file in testdata/v1.
func readSaved(t *testing.T, name string) string {
	file := testkit.Try(os.ReadFile(filepath.Join("testdata", "v1", name+".json"))).Must(t)
	return string(file)
}

var checksumField = regexp.MustCompile(`"Checksum": "\w+",`)

// withoutChecksum returns a file that may be edited.
func withoutChecksum(file string) string { return checksumField.ReplaceAllString(file, "") }

func TestBadFiles(t *testing.T) {
	whole := readSaved(t, "dcc")
	edited := withoutChecksum(whole)
	testkit.Try(crudevol.LoadState(strings.NewReader(edited))).Must(t)
	for _, c := range []struct{ file, mention string }{
		{file: "", mention: "damaged"},
		{file: whole[:len(whole)/2], mention: "damaged"},
		{file: whole + "{}", mention: "damaged"},
		{file: `{"a": 1}`, mention: "not a saved model"},
		{file: `{"Format": "crudevol", "Version": 1}`, mention: "no Model"},
		{file: strings.Replace(whole, `"Version": 1`, `"Version": 2`, 1), mention: "upgrade"},
		{file: strings.Replace(whole, `"Omega": `, `"Omega": 1`, 1), mention: "checksum"},
		{file: strings.Replace(edited, `"Omega": `, `"Omega": -`, 1), mention: "Omega"},
		{file: strings.Replace(edited, `"Omega"`, `"Omegga"`, 1), mention: `"Omegga" is unknown`},
		{file: strings.Replace(edited, `"Omega": `, `"Omega": 1, "Omega": `, 1), mention: "twice"},
		{file: strings.Replace(edited, `"Composite": true`, `"Composite": 1`, 1), mention: "bool"},
		{file: strings.Replace(edited, "univariate.GARCH", "other.GARCH", 1), mention: "must import"},
		{file: strings.Replace(edited, "univariate.GARCH", "dist.GED", 1), mention: "cannot serve"},
		{file: strings.Replace(edited, `"Memory": [`, `"Memory": [1, `, 1), mention: "Memory"},
	} {
		_, err := crudevol.Load(strings.NewReader(c.file))
		testkit.Refused(t, err, crudevol.ErrFormat, c.mention)
	}
	if !testing.Short() {
		testkit.Refused(t, testkit.Try(crudevol.Load(endless{})).Err, crudevol.ErrFormat, "128 MB")
	}
}

type endless struct{}

func (endless) Read(p []byte) (int, error) { return len(p), nil }

func TestEditedFilesLoadOrAreRefused(t *testing.T) {
	values := regexp.MustCompile(`-?\d[\d.e+-]*|true|\[[^\[\]]*\]`)
	replacements := rapid.SampledFrom([]string{"0", "-1", "7", "1e308", "[]", "[[]]", "[1, 2, 3]", "null", "{}"})
	testkit.Check(t, func(rt *rapid.T) {
		for _, k := range savedModels() {
			file := withoutChecksum(readSaved(t, k.name))
			at := rapid.SampledFrom(values.FindAllStringIndex(file, -1)).Draw(rt, "place")
			file = file[:at[0]] + replacements.Draw(rt, "value") + file[at[1]:]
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
	name := filepath.Join(dir, "model.json")
	link := filepath.Join(dir, "link.json")
	m := &univariate.GARCH{Omega: 0.1, Alpha: []float64{0.1}}
	if err := os.WriteFile(name, nil, 0o600); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(name, link); err != nil {
		t.Fatal(err)
	}
	if err := crudevol.SaveFile(link, m); err != nil {
		t.Fatal(err)
	}

	type wrapped struct{ *univariate.GARCH }
	testkit.Refused(t, crudevol.SaveFile(name, &univariate.GARCH{}), crudevol.ErrNotFitted)
	testkit.Refused(t, crudevol.SaveFile(name, wrapped{m}), crudevol.ErrArgument, "own types")
	testkit.Refused(t, crudevol.SaveState(io.Discard, nil), crudevol.ErrArgument)
	testkit.Refused(t, atomicfile.Write(filepath.Join(dir, "absent", "x"), nil), os.ErrNotExist, "absent")
	testkit.Refused(t, testkit.Try(crudevol.LoadStateFile(name)).Err, crudevol.ErrFormat, "no state")

	loaded := testkit.Try(crudevol.LoadFile(name)).Must(t)
	mode := testkit.Try(os.Stat(name)).Must(t).Mode()
	files := testkit.Try(os.ReadDir(dir)).Must(t)
	if !reflect.DeepEqual(loaded, crudevol.Stepper(m)) || mode != 0o600 || len(files) != 2 {
		t.Errorf("the file holds %v with the mode %v, among %v", loaded, mode, files)
	}
}

func TestAnImpossibleStateIsRefused(t *testing.T) {
	var file strings.Builder
	m := &multivariate.EWMA{Decay: 0.9, StartCov: multivariate.Matrix{{1, 0.5}, {0.5, 1}}}
	if err := crudevol.SaveState(&file, testkit.Try(m.NewState()).Must(t)); err != nil {
		t.Fatal(err)
	}
	memory := regexp.MustCompile(`"Memory": \[[^]]*0\.5`)
	edited := memory.ReplaceAllStringFunc(withoutChecksum(file.String()), func(s string) string {
		return strings.ReplaceAll(s, "0.5", "50")
	})
	_, err := crudevol.LoadState(strings.NewReader(edited))
	testkit.Refused(t, err, crudevol.ErrFormat, "correlation")
}

func TestAnUndatedUpdateKeepsTheLastDate(t *testing.T) {
	r := testkit.Simulated(t, "spot").Slice(0, 10)
	state := testkit.Try(crudevol.StateAfter(&univariate.EWMA{Decay: 0.9, StartVariance: 1}, r)).Must(t)
	if err := state.Update(crudevol.Observation{Values: []float64{1}}); err != nil {
		t.Fatal(err)
	}
	testkit.Refused(t, state.Update(r.Observation(3)), crudevol.ErrData, "ascend")
}
