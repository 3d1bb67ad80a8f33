package cell

import (
	"slices"
	"strings"

	"github.com/crudevol/crudevol/dataset/internal/words"
)

// monthNames lists each month in English, German, French, Spanish, Portuguese,
// Italian, Dutch, the Scandinavian languages, Turkish, Indonesian and Russian.
var monthNames = func() (names [12][]string) {
	for m, list := range [12]string{
		"january januar jänner janvier enero janeiro gennaio januari ocak январь января",
		"february februar février febrero fevereiro febbraio februari şubat февраль февраля",
		"march märz maerz mrz mars marzo março maart mrt marts mart maret март марта",
		"april avril abril aprile nisan апрель апреля",
		"may mai mayo maio maggio mei maj mayıs май мая",
		"june juni juin junio junho giugno haziran июнь июня",
		"july juli juillet julio julho luglio temmuz июль июля",
		"august août agosto augustus augusti ağustos agustus август августа",
		"september septembre septiembre setembro settembre eylül сентябрь сентября",
		"october oktober octobre octubre outubro ottobre ekim октябрь октября",
		"november novembre noviembre novembro kasım ноябрь ноября",
		"december dezember décembre diciembre dezembro dicembre desember aralık декабрь декабря",
	} {
		names[m] = strings.Fields(words.Fold(list))
	}
	return names
}()

// month returns the month that a folded word names or abbreviates, or 0.
func month(word string) int {
	found := 0
	if len(word) < 3 {
		return 0
	}
	for m, names := range monthNames {
		if slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, word) }) {
			if found != 0 {
				return 0
			}
			found = m + 1
		}
	}
	return found
}

// fillers are the words in a date that say nothing more: weekdays, the ends of
// ordinals, and the units of Chinese, Japanese and Korean dates.
var fillers = strings.Fields(words.Fold(`
	monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat sun
	montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so
	lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo
	st nd rd th er of de del г 年 月 日 년 월 일`))
