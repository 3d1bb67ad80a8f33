package testkit

import "github.com/crudevol/crudevol"

// Monthly sums daily log returns over calendar months. Each month has the date and the levels of its last day.
func Monthly(daily crudevol.Returns) crudevol.Returns {
	months := crudevol.Returns{Names: daily.Names, Values: make([][]float64, daily.Dim())}
	if daily.Levels != nil {
		months.Levels = make([][]float64, daily.Dim())
	}
	sums := make([]float64, daily.Dim())
	for day, date := range daily.Dates {
		for i := range sums {
			sums[i] += daily.Values[i][day]
		}
		endsMonth := day == daily.Len()-1 || date.Month() != daily.Dates[day+1].Month()
		if !endsMonth {
			continue
		}
		months.Dates = append(months.Dates, date)
		for i, sum := range sums {
			months.Values[i] = append(months.Values[i], sum)
		}
		for i := range months.Levels {
			months.Levels[i] = append(months.Levels[i], daily.Levels[i][day])
		}
		clear(sums)
	}
	return months
}
