package chart

import (
	"slices"
	"strings"
)

// Stack returns a panel for each series, all on one scale. Series of unlike size belong in [Separate].
func Stack(title, unit string, series ...Series) (Panels, error) {
	panels, err := Separate(title, unit, series...)
	shareScale(panels)
	return panels, err
}

// Separate returns a panel for each series, each on its own scale, so that none is flattened by
// another or hidden behind it. The panels share the time axis.
func Separate(title, unit string, series ...Series) (Panels, error) {
	return smallMultiples(title, unit, nil, series)
}

// Against returns a panel for each series, all on one scale, with the same benchmark in grey behind
// each: a realized correlation behind each model's, for one.
func Against(title, unit string, benchmark Series, series ...Series) (Panels, error) {
	panels, err := smallMultiples(title, unit, []Series{benchmark}, series)
	shareScale(panels)
	return panels, err
}

// smallMultiples returns a panel for each series, drawn over those of the background.
func smallMultiples(title, unit string, background, series []Series) (Panels, error) {
	if len(series) == 0 {
		return nil, errNoTimeAxis()
	}
	// One chart of all the series gives the time axis that the panels share.
	axes, err := Lines(title, unit, slices.Concat(background, series)...)
	if err != nil {
		return nil, err
	}

	var panels Panels
	for i, s := range series {
		p := newPlot("", axes.X.Label.Text, unit)
		for _, behind := range background {
			if err := addSeries(p, behind, solidLine(tint(grey, 0.7))); err != nil {
				return nil, err
			}
		}
		if err := addSeries(p, s, solidLine(palette[i%len(palette)])); err != nil {
			return nil, err
		}
		p.X.Tick.Marker = axes.X.Tick.Marker
		p.X.Min, p.X.Max = axes.X.Min, axes.X.Max
		widenIfFlat(&p.Y)
		panels = append(panels, p)
	}
	panels[0].Title.Text = axes.Title.Text
	return panels, nil
}

// shareScale gives every panel the vertical range that holds them all.
func shareScale(panels Panels) {
	if len(panels) == 0 {
		return
	}
	low, high := panels[0].Y.Min, panels[0].Y.Max
	for _, p := range panels {
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
	}
	for _, p := range panels {
		p.Y.Min, p.Y.Max = low, high
	}
}

// shareScaleIfAlike gives the panels one scale, unless that would leave one of them less than a third
// of its height. A line beneath the last panel then says that the scales differ.
func shareScaleIfAlike(panels Panels) {
	const maxFactor = 3
	if len(panels) == 0 {
		return
	}
	low, high := panels[0].Y.Min, panels[0].Y.Max
	narrowest := high - low
	for _, p := range panels {
		low, high = min(low, p.Y.Min), max(high, p.Y.Max)
		narrowest = min(narrowest, p.Y.Max-p.Y.Min)
	}
	if high-low <= maxFactor*narrowest {
		shareScale(panels)
		return
	}
	label := &panels[len(panels)-1].X.Label
	label.Text = strings.TrimPrefix(label.Text+"\nEach panel has its own vertical scale", "\n")
}
