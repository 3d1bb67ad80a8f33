package cell

import (
	"slices"
	"strings"
	"unicode"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// monthNames lists each month in English, German, French, Spanish, Portuguese,
// Italian, Dutch, the Scandinavian languages, Turkish, Indonesian and Russian.
var monthNames = [12][]string{
	foldedWords("january januar jänner janvier enero janeiro gennaio januari ocak январь января"),
	foldedWords("february februar février febrero fevereiro febbraio februari şubat февраль февраля"),
	foldedWords("march märz maerz mrz mars marzo março maart mrt marts mart maret март марта"),
	foldedWords("april avril abril aprile nisan апрель апреля"),
	foldedWords("may mai mayo maio maggio mei maj mayıs май мая"),
	foldedWords("june juni juin junio junho giugno haziran июнь июня"),
	foldedWords("july jly juli juillet julio julho luglio temmuz июль июля"),
	foldedWords("august août agosto augustus augusti ağustos agustus август августа"),
	foldedWords("september septembre septiembre setembro settembre eylül сентябрь сентября"),
	foldedWords("october oktober octobre octubre outubro ottobre ekim октябрь октября"),
	foldedWords("november novembre noviembre novembro kasım ноябрь ноября"),
	foldedWords("december dezember décembre diciembre dezembro dicembre desember aralık декабрь декабря"),
}

func foldedWords(list string) []string { return strings.Fields(words.Fold(list)) }

// monthNumber returns the month, 1 to 12, that a folded word names or abbreviates.
// It returns 0 if the word fits no month, or several as "jui" does.
func monthNumber(word string) int {
	const shortestAbbreviation = 3 // bytes
	if len(word) < shortestAbbreviation {
		return 0
	}

	startsWithWord := func(name string) bool { return strings.HasPrefix(name, word) }
	found := 0
	for i, names := range monthNames {
		if !slices.ContainsFunc(names, startsWithWord) {
			continue
		}
		if found != 0 {
			return 0
		}
		found = i + 1
	}
	return found
}

// WithoutMonth returns the folded words of a label but for the month and year
// in it, if any: "brent" of "Brent Dec25".
func WithoutMonth(label string) string {
	isGap := func(r rune) bool { return !unicode.IsLetter(r) }
	letters := strings.FieldsFunc(words.Fold(label), isGap)
	kept := slices.DeleteFunc(slices.Clone(letters), func(word string) bool { return monthNumber(word) != 0 })
	if len(kept) == len(letters) {
		return words.Fold(label) // CL1 is not CL2
	}
	return strings.Join(kept, " ")
}

// fillerWords are the words in a date that say nothing more: weekdays, the ends of
// ordinals, and the units of Chinese, Japanese and Korean dates.
var fillerWords = foldedWords(`
	monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
	montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
	lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo
	st nd rd th er of de del г 年 月 日 년 월 일`)
