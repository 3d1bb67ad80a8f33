package table

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/crudevol/crudevol/internal/support/text"
)

// unicodeMacro sets a character that pdflatex has no font for, given its code point and itself.
// XeLaTeX and LuaLaTeX print the character, and pdflatex the code point.
const (
	unicodeMacro           = `\crudevolchar`
	unicodeMacroDefinition = `\providecommand{` + unicodeMacro + `}[2]{\ifdefined\Umathchar#2\else{[U+#1]}\fi}` + "\n"
)

const codePointWidth = len("[U+0000]")

// proseWordLength is the most characters of a word in a paragraph without a place to break the line.
const proseWordLength = 20

// escapeLaTeX returns source that prints s in any font encoding, and does nothing else.
func escapeLaTeX(s string) string { return escapeBreakable(s, math.MaxInt) }

// escapeBreakable is escapeLaTeX for a paragraph. Where nothing else will do, a line may break within
// a word after every maxUnbroken characters.
func escapeBreakable(s string, maxUnbroken int) string {
	runes := []rune(norm.NFC.String(text.Printable(s)))
	var b strings.Builder
	unbroken := 0
	for i, r := range runes {
		if unbroken >= maxUnbroken && r != ' ' {
			b.WriteString(`\penalty500{}`)
			unbroken = 0
		}
		source := latexRune(r)
		b.WriteString(source)

		formsLigature := i+1 < len(runes) && runes[i+1] == r && strings.ContainsRune("-',", r)
		if formsLigature {
			b.WriteString(`\kern0pt{}`)
		}
		switch {
		case r == ' ':
			unbroken = 0
		case strings.HasPrefix(source, unicodeMacro):
			unbroken += codePointWidth
		default:
			unbroken++
		}
	}
	return b.String()
}

func latexRune(r rune) string {
	if source, ok := latexText[r]; ok {
		return source
	}
	if source, ok := latexMath[r]; ok {
		return `\ensuremath{` + source + `}`
	}
	if source, ok := latexAccented(r); ok {
		return source
	}
	switch {
	case r <= unicode.MaxASCII:
		return string(r)
	case unicode.IsSpace(r):
		return "~"
	}
	return fmt.Sprintf("%s{%04X}{%c}", unicodeMacro, r, r)
}

// latexAccented builds a Latin letter from its base and its one accent, if LaTeX has that accent.
func latexAccented(r rune) (source string, ok bool) {
	parts := []rune(norm.NFD.String(string(r)))
	if len(parts) != 2 || parts[0] > unicode.MaxASCII || !unicode.IsLetter(parts[0]) {
		return "", false
	}
	base := string(parts[0])
	if accent, isBelow := accentsBelow[parts[1]]; isBelow {
		return accent + "{" + base + "}", true
	}
	if base == "i" || base == "j" {
		base = `\` + base // without its dot
	}
	accent, ok := accentsAbove[parts[1]]
	return accent + "{" + base + "}", ok
}

// The commands for combining accents.
var (
	accentsAbove = map[rune]string{
		'\u0300': "\\`", '\u0301': `\'`, '\u0302': `\^`, '\u0303': `\~`, '\u0304': `\=`, '\u0306': `\u`,
		'\u0307': `\.`, '\u0308': `\"`, '\u030A': `\r`, '\u030B': `\H`, '\u030C': `\v`,
	}
	accentsBelow = map[rune]string{'\u0323': `\d`, '\u0326': `\textcommabelow`, '\u0327': `\c`, '\u0331': `\b`}
)

// latexText has the characters that are commands in text. A bracket or a star is in braces
// because the end of the line before would take it as an argument.
var latexText = map[rune]string{
	'#': `\#`, '$': `\$`, '%': `\%`, '&': `\&`, '_': `\_`, '{': `\{`, '}': `\}`,
	'\\': `\textbackslash{}`, '~': `\textasciitilde{}`, '^': `\textasciicircum{}`, '`': "\\`{}",
	'<': `\textless{}`, '>': `\textgreater{}`, '|': `\textbar{}`, '"': `\texttt{\char34}`,
	'[': `{[}`, ']': `{]}`, '*': `{*}`,

	'ß': `\ss{}`, 'æ': `\ae{}`, 'Æ': `\AE{}`, 'œ': `\oe{}`, 'Œ': `\OE{}`, 'ø': `\o{}`, 'Ø': `\O{}`,
	'ł': `\l{}`, 'Ł': `\L{}`, 'ı': `\i{}`, '¡': `\textexclamdown{}`, '¿': `\textquestiondown{}`,
	'–': `\textendash{}`, '—': `\textemdash{}`, '…': `\dots{}`,
	'‘': `\textquoteleft{}`, '’': `\textquoteright{}`, '“': `\textquotedblleft{}`, '”': `\textquotedblright{}`,
	'£': `\pounds{}`, '€': `\texteuro{}`, '¥': `\textyen{}`, '¢': `\textcent{}`, '‰': `\textperthousand{}`,
	'§': `\S{}`, '¶': `\P{}`, '©': `\copyright{}`, '®': `\textregistered{}`, '™': `\texttrademark{}`,

	// The Greek letters that look like Latin ones have no commands.
	'Α': "A", 'Β': "B", 'Ε': "E", 'Ζ': "Z", 'Η': "H", 'Ι': "I", 'Κ': "K", 'Μ': "M", 'Ν': "N", 'Ο': "O",
	'Ρ': "P", 'Τ': "T", 'Χ': "X",
}

// latexMath has the characters that are commands in mathematics.
var latexMath = map[rune]string{
	'α': `\alpha`, 'β': `\beta`, 'γ': `\gamma`, 'δ': `\delta`, 'ε': `\varepsilon`, 'ϵ': `\epsilon`, 'ζ': `\zeta`,
	'η': `\eta`, 'θ': `\theta`, 'ϑ': `\vartheta`, 'ι': `\iota`, 'κ': `\kappa`, 'λ': `\lambda`, 'μ': `\mu`,
	'µ': `\mu`, 'ν': `\nu`, 'ξ': `\xi`, 'ο': `o`, 'π': `\pi`, 'ρ': `\rho`, 'σ': `\sigma`, 'ς': `\varsigma`,
	'τ': `\tau`, 'υ': `\upsilon`, 'φ': `\varphi`, 'ϕ': `\phi`, 'χ': `\chi`, 'ψ': `\psi`, 'ω': `\omega`,
	'Γ': `\Gamma`, 'Δ': `\Delta`, 'Θ': `\Theta`, 'Λ': `\Lambda`, 'Ξ': `\Xi`, 'Π': `\Pi`, 'Σ': `\Sigma`,
	'Υ': `\Upsilon`, 'Φ': `\Phi`, 'Ψ': `\Psi`, 'Ω': `\Omega`,

	'−': `-`, '±': `\pm`, '∓': `\mp`, '×': `\times`, '÷': `\div`, '·': `\cdot`, '•': `\bullet`, '√': `\surd`,
	'≤': `\leq`, '≥': `\geq`, '≠': `\neq`, '≈': `\approx`, '∞': `\infty`, '∈': `\in`, '∂': `\partial`,
	'→': `\rightarrow`, '←': `\leftarrow`, '↔': `\leftrightarrow`, '⇒': `\Rightarrow`, '∑': `\Sigma`,
	'⊗': `\otimes`, '⊙': `\odot`, '∘': `\circ`, 'ℓ': `\ell`, '†': `\dagger`, '‡': `\ddagger`,
	'′': `{}'`, '″': `{}''`, '°': `{}^\circ`, '½': `\frac12`, '¼': `\frac14`, '¾': `\frac34`,

	'⁰': `{}^0`, '¹': `{}^1`, '²': `{}^2`, '³': `{}^3`, '⁴': `{}^4`, '⁵': `{}^5`, '⁶': `{}^6`, '⁷': `{}^7`,
	'⁸': `{}^8`, '⁹': `{}^9`, '⁺': `{}^+`, '⁻': `{}^-`,
	'₀': `{}_0`, '₁': `{}_1`, '₂': `{}_2`, '₃': `{}_3`, '₄': `{}_4`, '₅': `{}_5`, '₆': `{}_6`, '₇': `{}_7`,
	'₈': `{}_8`, '₉': `{}_9`, '₊': `{}_+`, '₋': `{}_-`, 'ₜ': `{}_t`, 'ᵢ': `{}_i`, 'ⱼ': `{}_j`,
}
