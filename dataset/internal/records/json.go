package records

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// JSON returns the records of a JSON document, or of several that follow one another, as in JSON Lines.
func JSON(r io.Reader) (List, error) {
	p := jsonParser{decoder: json.NewDecoder(r)}
	p.decoder.UseNumber()

	root := &node{}
	for {
		token, err := p.decoder.Token()
		if errors.Is(err, io.EOF) {
			return list(root, "JSON")
		}
		if err == nil {
			err = p.addValue(root, "", token, 0)
		}
		if err != nil {
			return List{}, fmt.Errorf("the JSON cannot be read (%w); it may be cut short, so download it again", err)
		}
	}
}

type jsonParser struct {
	decoder *json.Decoder
	budget
}

// addValue adds to a node the value that begins with a token.
func (p *jsonParser) addValue(parent *node, name string, token json.Token, depth int) error {
	if err := p.spend(1); err != nil {
		return err
	}
	opening, isNested := token.(json.Delim)
	if !isNested {
		parent.fields = append(parent.fields, field{name: name, text: scalarText(token)})
		return nil
	}
	if depth == maxDepth {
		return errTooDeep
	}

	child := &node{name: name}
	parent.children = append(parent.children, child)
	for p.decoder.More() {
		if err := p.addMember(child, opening == '{', depth+1); err != nil {
			return err
		}
	}
	_, err := p.decoder.Token() // the closing bracket
	return err
}

// addMember reads the next member of an object, or element of an array.
func (p *jsonParser) addMember(parent *node, hasName bool, depth int) error {
	name := ""
	if hasName {
		key, err := p.decoder.Token()
		if err != nil {
			return err
		}
		name = scalarText(key)
	}
	token, err := p.decoder.Token()
	if err != nil {
		return err
	}
	return p.addValue(parent, name, token, depth)
}

// scalarText returns a string, number or truth value as it is written, and null as nothing.
func scalarText(token json.Token) string {
	if token == nil {
		return ""
	}
	return fmt.Sprint(token)
}
