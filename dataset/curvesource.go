package dataset

import (
	"path/filepath"
	"time"
)

// curveSource is a table, with the names that may say which contract it holds.
type curveSource struct {
	table       *Table
	file, sheet string // either may be empty
}

// sourceLabel reads the name of a table's sheet, or else of its file.
func (b *curveBuilder) sourceLabel(source *curveSource) curveColumn {
	sheet := b.parseSourceName(source.sheet)
	file := b.parseSourceName(fileStem(source.file))

	column := curveColumn{source: source, name: filepath.Base(source.file), label: file}
	if sheet.hasContract() {
		column.name = source.sheet
		column.label = sheet
	}
	commodity := file
	if sheet.isOwn || sheet.isOther {
		commodity = sheet
	}
	column.label.isOwn = commodity.isOwn
	column.label.isOther = commodity.isOther
	column.label.isRival = commodity.isRival
	return column
}

// parseSourceName reads the name of a sheet or file, which may look like a contract's by accident.
func (b *curveBuilder) parseSourceName(name string) contractLabel {
	label := b.names.parse(name)
	if label.yearDigits == 1 && label.isOther && !label.isRival { // Book1 is no May contract
		return contractLabel{}
	}

	isVague := !label.hasCode && !label.isPlain()
	isVersion := !label.hasCode && label.yearDigits == 1 && label.month == monthOfCode("v") && len(b.sources) == 1
	isDownloadDate := label.day != 0
	if isVague || isVersion || isDownloadDate {
		label.contractID = contractID{}
	}
	return label
}

// isNamedAfterItsDates reports whether the month in a name such as
// "CL 2025-12.csv" is that of the prices, and so not that of a delivery.
func (b *curveBuilder) isNamedAfterItsDates(c curveColumn) bool {
	dates := c.source.table.Dates
	if c.label.hasCode || !c.label.isDated() || len(dates) == 0 {
		return false
	}
	isInMonth := func(date time.Time) bool {
		month := c.label.deliveryOn(date)
		return date.Year() == month.Year && date.Month() == month.Month
	}
	return isInMonth(dates[len(dates)-1]) && (len(b.sources) == 1 || isInMonth(dates[0]))
}
