package config

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"go.yaml.in/yaml/v3"
)

// parseYAML reads YAML, and so JSON. It keeps each scalar as it was written,
// where viper's decoder would turn the node key 007 into 7.
func parseYAML(content string) ([]entry, error) {
	var document, next yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(content))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, nil
	} else if err != nil {
		return nil, yamlError(err)
	}
	if err := decoder.Decode(&next); err == nil && next.Content[0].Tag != "!!null" {
		return nil, fmt.Errorf("line %d starts a second document; remove the ---", next.Line)
	} else if err != nil && !errors.Is(err, io.EOF) {
		return nil, yamlError(err)
	}
	root := document.Content[0]
	if root.Kind != yaml.MappingNode && root.Tag != "!!null" {
		return nil, fmt.Errorf(`line %d: expected "key: value", with a space after the colon; a TOML file's name must end in .toml`, root.Line)
	}
	var entries []entry
	for pair := range slices.Chunk(root.Content, 2) {
		if len(pair) < 2 {
			break
		}
		texts, err := yamlTexts(pair[1])
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", pair[0].Line, err)
		}
		entries = append(entries, entry{key: pair[0].Value, texts: texts, line: pair[0].Line})
	}
	return entries, nil
}

func yamlTexts(node *yaml.Node) ([]string, error) {
	items := []*yaml.Node{node}
	if node.Kind == yaml.SequenceNode {
		items = node.Content
	} else if node.Tag == "!!null" {
		return nil, nil
	}
	var texts []string
	for _, item := range items {
		switch {
		case item.Kind == yaml.AliasNode || item.Anchor != "" || item.Style&yaml.TaggedStyle != 0:
			return nil, errors.New("YAML anchors, aliases and tags are not read; if a value starts with &, * or !, quote it")
		case item.Kind != yaml.ScalarNode:
			return nil, errNested
		}
		texts = append(texts, item.Value)
	}
	return texts, nil
}

// quotedAnchor matches the one place where the YAML parser repeats its input, which may be a password.
var quotedAnchor = regexp.MustCompile(`anchor '.*'`)

func yamlError(err error) error {
	problem := quotedAnchor.ReplaceAllString(strings.TrimPrefix(err.Error(), "yaml: "), "anchor")
	return errors.New(problem + `; write each setting as "key: value" at the start of a line, and quote a value with special characters`)
}

func parseTOML(content string) ([]entry, error) {
	var document map[string]any // the decoder's signature
	if err := toml.Unmarshal([]byte(content), &document); err != nil {
		// The parser's own words may repeat part of a password.
		place := "a key is given twice, or the file"
		if syntax, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := syntax.Position()
			place = fmt.Sprintf("line %d", line)
		}
		return nil, errors.New(place + ` is not valid TOML; write each setting once, as key = 20 or key = "text"`)
	}
	var entries []entry
	for _, key := range slices.Sorted(maps.Keys(document)) {
		items, isList := document[key].([]any)
		if !isList {
			items = append(items, document[key])
		}
		e := entry{key: key}
		for _, item := range items {
			switch item.(type) {
			case string, int64, float64, bool:
				e.texts = append(e.texts, fmt.Sprint(item))
			default:
				return nil, fmt.Errorf("%q: %w", leadingWord.FindString(key), errNested)
			}
		}
		entries = append(entries, e)
	}
	return entries, nil
}
