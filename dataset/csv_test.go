package dataset_test

import (
	"io"
	"strings"
	"testing"
	"time"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/dataset"
)

// steady is a path with the same covariances in each of two periods.
type steady struct{}

func (steady) Len() int                { return 2 }
func (steady) Dim() int                { return 2 }
func (steady) Cov(_, i, j int) float64 { return [][]float64{{4, 3}, {3, 9}}[i][j] }

// steadyLaw is the law of one such period.
type steadyLaw struct{ crudevol.Law }

func (steadyLaw) Dim() int             { return 2 }
func (steadyLaw) Mean(i int) float64   { return float64(i) - 0.5 }
func (steadyLaw) Cov(i, j int) float64 { return steady{}.Cov(0, i, j) }

func TestWritePathCSV(t *testing.T) {
	path, err := crudevol.NewPath([]crudevol.Law{steadyLaw{}}, []time.Time{date("2024-01-02")}, []string{"@s", "f"})
	ok(t, err)
	for _, c := range []struct {
		path crudevol.CovPath
		want string
	}{
		{
			path: path,
			want: "date,'@s_mean,f_mean,'@s_variance,f_variance,'@s_f_covariance,'@s_f_correlation\n" +
				"2024-01-02,-0.5,0.5,4,9,3,0.5\n",
		},
		{
			path: steady{},
			want: "step,asset 0_variance,asset 1_variance,asset 0_asset 1_covariance,asset 0_asset 1_correlation\n" +
				"1,4,9,3,0.5\n" +
				"2,4,9,3,0.5\n",
		},
	} {
		var b strings.Builder
		ok(t, dataset.WritePathCSV(&b, c.path))
		if b.String() != c.want {
			t.Errorf("got %q, want %q", b.String(), c.want)
		}
	}
	wantError(t, dataset.WritePathCSV(io.Discard, (*crudevol.Path)(nil)), crudevol.ErrArgument)
	r, w := io.Pipe()
	ok(t, r.Close())
	wantError(t, dataset.WritePathCSV(w, path), io.ErrClosedPipe)
}

func TestFormulasStayText(t *testing.T) {
	table := &dataset.Table{Names: []string{"=1+1", "\t-2", "a;+3", "a-b"}, Values: [][]float64{{-1}, {2}, {3}, {4}}}
	wantTable(t, table, "'=1+1,'-2,a;'+3,a-b|-1,2,3,4")
}
