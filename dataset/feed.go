package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/crudevol/crudevol/dataset/internal/grid"
	"github.com/crudevol/crudevol/dataset/internal/intraday"
)

// Stamps is what the time stamps of a [Feed] mark.
type Stamps int

// The kinds of stamp.
const (
	Ticks     Stamps = iota + 1 // the moment of each price
	BarStarts                   // the start of each bar, as most vendors have it
	BarEnds                     // the end of each bar
)

// Feed is one asset's intraday bars or ticks: a text file in any layout that
// [ReadFile] reads, of any size, oldest or newest first.
type Feed struct {
	// Name is the asset's name. The default is the file's, without its extension.
	Name string

	// File is the name of the file. Set this or Reader.
	File   string
	Reader io.Reader

	// Zone is the time zone of stamps that carry no offset. There is no
	// default: a wrong guess would measure the wrong hours.
	Zone string

	// Stamps is what the stamps mark. By default a file with an open or a close
	// holds bars stamped at their start, and any other holds ticks.
	Stamps Stamps

	// Bar is the length of a bar. The default is the shortest time between two
	// of the first thousand rows.
	Bar time.Duration

	// Options are for reading the file. [WithColumns] names the price, or the
	// open and the close.
	Options []Option
}

// assetName returns the name of the feed's asset, which is the ith.
func (f Feed) assetName(i int) string {
	if f.Name != "" {
		return f.Name
	}
	if f.File == "" {
		return fmt.Sprintf("asset %d", i)
	}
	base := strings.TrimSuffix(filepath.Base(f.File), ".gz")
	withoutExtension := strings.TrimSuffix(base, filepath.Ext(base))
	return cmp.Or(withoutExtension, base)
}

// source checks the feed and prepares to read it from its Reader.
func (f Feed) source() (intraday.Source, error) {
	s, err := newSettings(f.Options)
	if err != nil {
		return intraday.Source{}, err
	}
	if f.Stamps < 0 || f.Stamps > BarEnds || f.Bar < 0 {
		return intraday.Source{}, badArgument(
			"a Feed with Stamps %d and Bar %v: use Ticks, BarStarts or BarEnds, and a positive length",
			f.Stamps, f.Bar)
	}
	var zone *time.Location
	if f.Zone != "" {
		zone, err = loadZone("Feed.Zone", f.Zone)
		if err != nil {
			return intraday.Source{}, err
		}
	}

	input := newFeedInput(f.Reader, s)
	return intraday.Source{
		Scan:      input.scan,
		CanRewind: input.seeker != nil,
		Options:   s.layout,
		Zone:      zone,
		Stamps:    intraday.Stamps(f.Stamps),
		Bar:       f.Bar,
	}, nil
}

// feedInput is the text of a feed, which can be read again if it can seek.
type feedInput struct {
	reader   io.Reader
	seeker   io.Seeker // nil if the reader cannot go back
	origin   int64     // where the reader stood when it was handed over
	settings settings
}

func newFeedInput(r io.Reader, s settings) feedInput {
	input := feedInput{reader: r, settings: s}
	seeker, ok := r.(io.Seeker)
	if !ok {
		return input
	}
	origin, err := seeker.Seek(0, io.SeekCurrent)
	if err != nil { // a pipe has the method, but cannot seek
		return input
	}
	input.seeker = seeker
	input.origin = origin
	return input
}

// scan starts to read the rows, from the origin if the reader can go back to it.
func (in feedInput) scan() (*grid.Scanner, error) {
	if in.seeker != nil {
		if _, err := in.seeker.Seek(in.origin, io.SeekStart); err != nil {
			return nil, err
		}
	}

	const noSizeLimit = 0
	content, format, err := grid.Open(in.reader, noSizeLimit)
	if err != nil {
		return nil, err
	}
	if format != grid.Text {
		return nil, errors.New("intraday prices are read from text, gzipped or not; " +
			"unpack an archive, or save the file as CSV")
	}
	return grid.NewScanner(content, in.settings.encoding, in.settings.layout.Separator)
}
