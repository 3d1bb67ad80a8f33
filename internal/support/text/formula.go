package text

import (
	"strings"
	"unicode"
)

// formulaStarts are the characters that start a spreadsheet's formula, in
// their usual and full-width forms.
const formulaStarts = "=+-@＝＋－＠"

// EscapeFormula keeps a spreadsheet from running a name as a formula, even one
// that splits cells at semicolons or tabs.
func EscapeFormula(name string) string {
	var b strings.Builder
	atCellStart := true
	for _, r := range name {
		if atCellStart && strings.ContainsRune(formulaStarts, r) {
			b.WriteByte('\'')
		}
		b.WriteRune(r)

		mayEndCell := r == ';' || unicode.IsControl(r)
		isPadding := r == '"' || unicode.IsSpace(r)
		atCellStart = mayEndCell || (atCellStart && isPadding)
	}
	return b.String()
}
