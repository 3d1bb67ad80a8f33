package crudevol

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/crudevol/crudevol/internal/support/archive"
	"github.com/crudevol/crudevol/internal/support/jsonform"
	"github.com/crudevol/crudevol/internal/support/lawjson"
	"github.com/crudevol/crudevol/optimize"
)

func init() {
	archive.Register(&Path{})
	lawjson.Register(normalKind, decodeNormalLaw)
	jsonform.RegisterErrors(
		jsonform.Sentinel{Name: "ErrData", Err: ErrData},
		jsonform.Sentinel{Name: "ErrParams", Err: ErrParams},
		jsonform.Sentinel{Name: "ErrNotFitted", Err: ErrNotFitted},
		jsonform.Sentinel{Name: "ErrNotConverged", Err: ErrNotConverged},
		jsonform.Sentinel{Name: "ErrArgument", Err: ErrArgument},
		jsonform.Sentinel{Name: "ErrFormat", Err: ErrFormat},
		jsonform.Sentinel{Name: "optimize.ErrProblem", Err: optimize.ErrProblem},
		jsonform.Sentinel{Name: "context.Canceled", Err: context.Canceled},
		jsonform.Sentinel{Name: "context.DeadlineExceeded", Err: context.DeadlineExceeded},
		jsonform.Sentinel{Name: "errors.ErrUnsupported", Err: errors.ErrUnsupported},
	)
}

// pathJSON is a Path in JSON.
type pathJSON struct {
	Names []string    `json:",omitempty"`
	Dates []time.Time `json:",omitempty"`
	lawjson.List
}

// MarshalJSON encodes the names, the dates and each period's whole distribution, with its Mean
// and Cov. A [Law] of your own gives an error that wraps [ErrArgument].
func (p Path) MarshalJSON() ([]byte, error) {
	list, err := lawjson.Encode(p.laws)
	if err != nil {
		return nil, fmt.Errorf("crudevol: %w: encoding a path: %w", ErrArgument, err)
	}
	return json.Marshal(pathJSON{Names: p.names, Dates: p.dates, List: list})
}

// UnmarshalJSON decodes what MarshalJSON wrote, into a path that nothing else is using. The
// program must import the package of the model that made it. After an error, which wraps
// [ErrFormat], the path is as it was.
func (p *Path) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	if err := jsonform.CheckTarget(p); err != nil {
		return fmt.Errorf("crudevol: %w: %w", ErrFormat, err)
	}
	decoded, err := decodePath(data)
	if err != nil {
		return fmt.Errorf("crudevol: %w: decoding a path: %w", ErrFormat, err)
	}
	*p = *decoded
	return nil
}

func decodePath(data []byte) (*Path, error) {
	var form pathJSON
	if err := json.Unmarshal(data, &form); err != nil {
		return nil, err
	}
	if len(form.Laws) == 0 && len(form.Dates) == 0 && len(form.Names) == 0 {
		return new(Path), nil
	}
	laws, err := lawjson.Decode[Law](form.List)
	if err != nil {
		return nil, err
	}
	return NewPath(laws, form.Dates, form.Names)
}

// MarshalJSON encodes the fields, with each covariance matrix as a list of rows.
func (e Estimate) MarshalJSON() ([]byte, error) { return jsonform.Marshal(e) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (e *Estimate) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, e) }

// MarshalJSON encodes the fields. Err keeps its message, and what [errors.Is] finds of the
// library's errors.
func (f Failure) MarshalJSON() ([]byte, error) { return jsonform.Marshal(f) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (f *Failure) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, f) }

// MarshalJSON encodes the fields, with Err as for a [Failure].
func (o Outcome) MarshalJSON() ([]byte, error) { return jsonform.Marshal(o) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (o *Outcome) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, o) }

// MarshalJSON encodes the model, with its type if it is one of the library's, and the outcome.
func (c Candidate[M]) MarshalJSON() ([]byte, error) { return jsonform.Marshal(c) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (c *Candidate[M]) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, c) }

// MarshalJSON encodes the fields, with the model's type if it is one of the library's.
func (j Job) MarshalJSON() ([]byte, error) { return jsonform.Marshal(j) }

// UnmarshalJSON decodes what MarshalJSON wrote.
func (j *Job) UnmarshalJSON(data []byte) error { return jsonform.Unmarshal(data, j) }
