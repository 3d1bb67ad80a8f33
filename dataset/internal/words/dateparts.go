package words

import (
	"slices"
	"strings"
)

// DatePart is a part of a date that has a column of its own.
type DatePart int

// The parts, after NoPart.
const (
	NoPart DatePart = iota
	Year
	Quarter
	Month
	Week
	Day
	Hour
	Minute
	DatePartCount // the length of an array that is indexed by DatePart
)

var datePartHeadings = [DatePartCount][]string{
	Year:    strings.Fields(Fold("year yr yyyy jahr année annee año anio ano anno jaar år rok yıl год 年 年份 년")),
	Quarter: strings.Fields(Fold("quarter qtr quartal trimestre kwartaal квартал 季度")),
	Month:   strings.Fields(Fold("month mon mo mth mm monat mois mes mese maand måned månad ay месяц 月 月份 월")),
	Week:    strings.Fields("week wk kw woche semaine semana"),
	Day:     strings.Fields(Fold("day dd dy tag jour día giorno dag gün день 日 일")),
	Hour:    strings.Fields("hour hr hh stunde"),
	Minute:  strings.Fields("minute"),
}

// DatePartOf returns the part of a date that a heading announces.
func DatePartOf(heading string) DatePart {
	if heading == "" || len(heading) > maxHeadingBytes {
		return NoPart
	}
	joined := strings.Join(headingWords(heading), "")
	for part, headings := range datePartHeadings {
		if slices.Contains(headings, joined) {
			return DatePart(part)
		}
	}
	return NoPart
}
