package crudevol_test

import (
	"encoding/csv"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/crudevol/crudevol"
	"github.com/crudevol/crudevol/internal/testing/testkit"
)

func written(t testing.TB, write func(io.Writer) error) string {
	t.Helper()
	var b strings.Builder
	if err := write(&b); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func csvRecords(t testing.TB, table *crudevol.Table) [][]string {
	t.Helper()
	return testkit.Try(csv.NewReader(strings.NewReader(written(t, table.WriteCSV))).ReadAll()).Must(t)
}

func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}

// tableOfEverything has groups, panels and every kind of cell.
func tableOfEverything() *crudevol.Table {
	table := crudevol.NewTable("Title\nSecond line", "Name", "b", "p", "p")
	table.Columns[1].Group, table.Columns[2].Group = "Group", "Group"
	table.AddPanel("First")
	slope := crudevol.NumberCell(-1.0/3, 2).WithStars(0.02).WithBeneath(crudevol.NumberCell(-2.3, 1))
	table.AddRow("原油", slope, crudevol.FormattedCell(2e-24, "2.0e-24"), crudevol.IntCell(1500000))
	table.AddPanel("")
	share := crudevol.PercentCell(0.25, 0).WithBeside(crudevol.NumberCell(0.5, 1))
	table.AddRow("=1+1", crudevol.NumberCell(math.NaN(), 2), share)
	table.Notes = []string{"1. A note\nthat goes on."}
	return table
}

func TestTableInEachFormat(t *testing.T) {
	table := tableOfEverything()
	formats := []struct{ name, got, want string }{
		{name: "text", got: table.String(), want: `Title
Second line

               Group
        -------------------
Name        b             p        p
------------------------------------
First
  原油  -0.33**     2.0e-24  1500000
        (-2.3)
------------------------------------
=1+1        -     25% (0.5)
1. A note
that goes on.
`},
		{name: "CSV", got: written(t, table.WriteCSV), want: `` +
			`Panel,Name,Group: b,Group: b (in brackets),Group: b (stars),Group: p,Group: p (in brackets),p
First,原油,-0.3333333333333333,-2.3,**,2e-24,,1500000
,'=1+1,,,,0.25,0.5,
`},
		{name: "Markdown", got: written(t, table.WriteMarkdown), want: `**Title**

Second line

| Name      |  Group: b |  Group: p |       p |
| :-------- | --------: | --------: | ------: |
| **First** |           |           |         |
| 原油      | -0.33\*\* |   2.0e-24 | 1500000 |
|           |    (-2.3) |           |         |
| =1+1      |         - | 25% (0.5) |         |

1\. A note that goes on.
`},
	}
	for _, format := range formats {
		if format.got != format.want {
			t.Errorf("%s is\n%s\nwant\n%s", format.name, format.got, format.want)
		}
	}
	wantPhrases(t, written(t, table.WriteLaTeX), `\caption{Title. Second line}`, `\multicolumn{2}{c}{Group}`,
		`\cmidrule(lr){2-3}`, `$-$0.33\rlap{$^{**}$} & $2.0{\times}10^{-24}$ & 1500000 \\`, `($-$2.3\rlap{)}`,
		`=1+1 & -- & 25\% (0.5) &  \\`, `\providecommand{\crudevolchar}`, `\crudevolchar{539F}{原}`)
}

func TestCSVKeepsEveryDigit(t *testing.T) {
	testkit.Check(t, func(r *rapid.T) {
		x := rapid.Float64().Draw(r, "x")
		table := crudevol.NewTable("", "Name", "x")
		table.AddRow("a", crudevol.NumberCell(x, 2))
		field := csvRecords(t, table)[1][1]
		if back, err := strconv.ParseFloat(field, 64); err != nil || back != x {
			r.Fatalf("%v is written as %q", x, field)
		}
	})
}

func tableNamed(name string) *crudevol.Table {
	table := crudevol.NewTable(name, name, name)
	table.Columns[1].Group = name
	table.AddPanel(name)
	table.AddRow(name, crudevol.TextCell(name).WithBeneath(crudevol.TextCell(name)))
	table.Notes = []string{name}
	return table
}

func TestNamesAreEscaped(t *testing.T) {
	cases := []struct{ name, markdown, latex string }{
		{name: `a|b_c&d%`, markdown: `a\|b\_c\&d%`, latex: `a\textbar{}b\_c\&d\%`},
		{name: `#$\x{}`, markdown: `\#\$\\x\{\}`, latex: `\#\$\textbackslash{}x\{\}`},
		{name: `[a](b)`, markdown: `\[a\](b)`, latex: `{[}a{]}(b)`},
		{name: `*<b>`, markdown: `\*\<b\>`, latex: `{*}\textless{}b\textgreater{}`},
		{name: "`~^", markdown: "\\`\\~\\^", latex: "\\`{}\\textasciitilde{}\\textasciicircum{}"},
		{name: "a\x1bb", markdown: `"a\\x1bb"`, latex: `a\textbackslash{}x1bb`},
		{name: "α R²", markdown: "α R²", latex: `\ensuremath{\alpha} R\ensuremath{{}^2}`},
		{name: "Çé ï", markdown: "Çé ï", latex: `\c{C}\'{e} \"{\i}`},
		{name: "a--b", markdown: "a--b", latex: `a-\kern0pt{}-b`},
		{name: "ftp://www.a", markdown: `ftp\://www\.a`, latex: "ftp://www.a"},
	}
	for _, c := range cases {
		table := tableNamed(c.name)
		wantPhrases(t, written(t, table.WriteMarkdown), "| "+c.markdown+" ")
		wantPhrases(t, written(t, table.WriteLaTeX), c.latex)
	}
}

// Whatever a name holds, each format keeps the structure that it has with a plain one.
func TestNamesStayText(t *testing.T) {
	escaped := regexp.MustCompile(`\\[^a-zA-Z]`)
	structure := func(source, marks string) []int {
		source = escaped.ReplaceAllString(source, "")
		counts := []int{strings.Count(source, "{") - strings.Count(source, "}")}
		for _, mark := range marks {
			counts = append(counts, strings.Count(source, string(mark)))
		}
		return counts
	}
	const markdownMarks, latexMarks = "|*`<[_\n", "&%$~^_\n"
	plain := tableNamed("a")
	plainMarkdown := structure(written(t, plain.WriteMarkdown), markdownMarks)
	plainLaTeX := structure(written(t, plain.WriteLaTeX), latexMarks)
	letters := []rune("|_&%#$\\{}~^<>`[]*=+-@;,\"' \t\r\x00\x1b\u202eaé")

	testkit.Check(t, func(r *rapid.T) {
		name := rapid.StringOfN(rapid.SampledFrom(letters), 0, 6, -1).Draw(r, "name") + "z"
		table := tableNamed(name)
		markdown, latex := written(t, table.WriteMarkdown), written(t, table.WriteLaTeX)
		if !slices.Equal(structure(markdown, markdownMarks), plainMarkdown) {
			r.Fatalf("the Markdown is\n%s", markdown)
		}
		if !slices.Equal(structure(latex, latexMarks), plainLaTeX) {
			r.Fatalf("the LaTeX is\n%s", latex)
		}
		if strings.ContainsAny(table.String()+markdown+latex+written(t, table.WriteCSV), "\t\r\x00\x1b\u202e") {
			r.Fatal("a control character was written")
		}
		for _, field := range slices.Concat(csvRecords(t, table)...) {
			if strings.IndexAny(strings.TrimSpace(field), "=+-@") == 0 {
				r.Fatalf("the field %q is a formula", field)
			}
		}
	})
}

func TestWideAndLongTablesAreSplitWithoutLoss(t *testing.T) {
	const rows, columns, first = 100, 40, 100000
	table := crudevol.NewTable("Large", "Row")
	for i := range rows {
		var cells []crudevol.Cell
		for j := range columns {
			cells = append(cells, crudevol.IntCell(first+i*columns+j))
		}
		table.AddRow("label", cells...)
	}

	latex := written(t, table.WriteLaTeX)
	for _, source := range []string{table.String(), latex} {
		numbers := regexp.MustCompile(`\d{6}`).FindAllString(source, -1)
		slices.Sort(numbers)
		if len(numbers) != rows*columns || len(slices.Compact(numbers)) != rows*columns {
			t.Errorf("%d numbers were written, want each of %d once", len(numbers), rows*columns)
		}
	}
	for line := range strings.SplitSeq(table.String(), "\n") {
		if len(line) > 160 {
			t.Fatalf("a line has %d characters", len(line))
		}
	}
	for float := range strings.SplitSeq(latex, `\end{table}`) {
		if lines := strings.Count(float, `\\`); lines > 44 {
			t.Errorf("a float has %d lines", lines)
		}
	}
	if captions := strings.Count(latex, `\caption`); captions != 1 {
		t.Errorf("there are %d captions, want 1", captions)
	}
}

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestTablesReportFailuresToWrite(t *testing.T) {
	writers := []func(*crudevol.Table, io.Writer) error{
		(*crudevol.Table).WriteCSV, (*crudevol.Table).WriteMarkdown, (*crudevol.Table).WriteLaTeX,
	}
	for _, write := range writers {
		if err := write(tableOfEverything(), brokenWriter{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("a broken writer gave %v", err)
		}
		if err := write(nil, io.Discard); !errors.Is(err, crudevol.ErrArgument) {
			t.Errorf("a nil table gave %v", err)
		}
		if err := write(&crudevol.Table{}, io.Discard); err != nil {
			t.Errorf("an empty table gave %v", err)
		}
	}
}
