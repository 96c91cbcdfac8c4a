package formats

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"densejob/internal/files/graphfile/scan"
	"densejob/internal/suggest"
)

// maxNesting limits how deep JSON objects and arrays may nest.
const maxNesting = 100

// jsonReader walks a JSON document without holding more than one value of it.
type jsonReader struct {
	*jsontext.Decoder
}

func newJSONReader(r io.Reader) jsonReader {
	limited := &valueLimit{r: r}
	limited.decoder = jsontext.NewDecoder(limited)
	return jsonReader{limited.decoder}
}

// valueLimit stops a decoder that has buffered too much of one value.
type valueLimit struct {
	r       io.Reader
	decoder *jsontext.Decoder
	read    int64
}

func (v *valueLimit) Read(p []byte) (int, error) {
	if v.read-v.decoder.InputOffset() > scan.MaxLineBytes {
		return 0, fmt.Errorf("a JSON value is longer than the limit of %d MiB", scan.MaxLineBytes>>20)
	}
	n, err := v.r.Read(p)
	v.read += int64(n)
	return n, err
}

var kindNames = map[jsontext.Kind]string{
	'{': "an object", '[': "an array", '"': "a string", '0': "a number", 't': "true", 'f': "false", 'n': "null",
}

// invalid describes a breach of the HIF schema at the value read last.
func (j jsonReader) invalid(problem string) error {
	place := "the top level"
	if pointer := j.StackPointer(); pointer != "" {
		place = fmt.Sprintf("%.120q", string(pointer))
	}
	return fmt.Errorf("not valid HIF: %s %s", place, problem)
}

// token reads the next token, which must be of one of the kinds.
func (j jsonReader) token(kinds ...jsontext.Kind) (jsontext.Token, error) {
	t, err := j.ReadToken()
	if err != nil || slices.Contains(kinds, t.Kind()) {
		return t, err
	}
	wanted := kindNames[kinds[0]]
	for _, k := range kinds[1:] {
		wanted += " or " + kindNames[k]
	}
	return t, j.invalid("is " + kindNames[t.Kind()] + " and must be " + wanted)
}

// array calls element once for each value, which element must read.
func (j jsonReader) array(element func() error) error { return j.container('[', ']', element) }

// object calls member with each name. It must read the value, and may use the
// name only before that.
func (j jsonReader) object(member func(name []byte) error) error {
	return j.container('{', '}', func() error {
		quoted, err := j.ReadValue()
		if err != nil {
			return err
		}
		name := quoted[1 : len(quoted)-1]
		if slices.Contains(name, '\\') {
			if name, err = jsontext.AppendUnquote(nil, quoted); err != nil {
				return err
			}
		}
		return member(name)
	})
}

func (j jsonReader) container(opening, closing jsontext.Kind, item func() error) error {
	if _, err := j.token(opening); err != nil {
		return err
	}
	if j.StackDepth() > maxNesting {
		return fmt.Errorf("the JSON nests deeper than the limit of %d levels, at byte %d", maxNesting, j.InputOffset())
	}
	for j.PeekKind() != closing {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := j.ReadToken()
	return err
}

// skip reads past a value, within the limit on nesting.
func (j jsonReader) skip() error {
	switch j.PeekKind() {
	case '{':
		return j.skipObject()
	case '[':
		return j.array(j.skip)
	default:
		_, err := j.ReadToken()
		return err
	}
}

func (j jsonReader) skipObject() error { return j.object(func([]byte) error { return j.skip() }) }

// choice reads a string that must be one of the choices.
func (j jsonReader) choice(choices ...string) error {
	t, err := j.token('"')
	if err != nil {
		return err
	}
	if value := t.String(); !slices.Contains(choices, value) {
		return j.invalid(fmt.Sprintf("cannot be %.40q; %s", value, suggest.Hint(value, choices)))
	}
	return nil
}

func (j jsonReader) unknownField(name []byte, known []string) error {
	return j.invalid("is not a field of the format; " + suggest.Hint(string(name), known))
}

// end checks that nothing follows the document.
func (j jsonReader) end() error {
	_, err := j.ReadToken()
	if err == nil {
		return errors.New("not valid HIF: more JSON follows the first object")
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// explainJSON words the decoder's own errors for a user.
func explainJSON(err error) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("not valid JSON at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	if errors.Is(err, io.EOF) {
		return errors.New("not valid JSON: the file is empty")
	}
	return err
}
