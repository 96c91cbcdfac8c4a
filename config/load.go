package config

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"
)

// A layer is a place where settings are given. A higher one wins.
type layer int

const (
	byDefault layer = iota
	byFile
	byNeo4jVariable
	byVariable
	byFlag
)

// A value is a setting as it was written, and where.
type value struct {
	texts  []string
	layer  layer
	origin string
}

// Load returns the settings given by flags, which Declare filled for the same
// groups and which have been parsed, by the environment and by the config file.
//
// A file or an environment may serve several commands, so settings outside
// groups are accepted there. Each must still be valid on its own.
func Load(flags *pflag.FlagSet, groups Group) (*Settings, error) {
	s := &Settings{Warnings: lostValues(flags)}
	var err error
	if s.values, err = gather(flags); err != nil {
		return nil, err
	}
	if groups&Selection != 0 {
		if err := s.chooseSource(); err != nil {
			return nil, err
		}
	}
	if groups&searching != 0 && s.Given("input") {
		// A run on a file does not connect, and NEO4J_URI may be meant for another tool.
		s.values["uri"] = definition("uri").byDefault()
	} else if groups&Connection != 0 {
		if err := s.readCredentials(); err != nil {
			return nil, err
		}
	}
	if err := s.settleAll(); err != nil {
		return nil, err
	}
	s.bringCompanions()
	if err := s.parse(); err != nil {
		return nil, err
	}
	if s.All && !s.Given("label") {
		s.Label = "" // A label on every node would say nothing.
		s.values["label"] = value{}
	}
	if err := s.check(groups); err != nil {
		return nil, err
	}
	return s, nil
}

// gather returns the winning value of every setting.
func gather(flags *pflag.FlagSet) (map[string]value, error) {
	if err := checkEnvironment(); err != nil {
		return nil, err
	}
	layers := viper.New()
	for _, def := range table {
		layers.SetDefault(def.name, def.byDefault())
		layers.MustBindEnv(append([]string{def.name}, variables(def.name)...)...)
	}
	flags.Visit(func(flag *pflag.Flag) {
		if given, ok := flag.Value.(*flagValue); ok {
			layers.Set(flag.Name, value{texts: given.texts, layer: byFlag, origin: "--" + flag.Name})
		}
	})
	if file, _ := winner(layers, setting{name: "config"}); len(file.texts) > 0 && file.texts[0] != "" {
		if err := mergeFile(layers, file); err != nil {
			return nil, err
		}
	}
	values := map[string]value{}
	for _, def := range table {
		v, err := winner(layers, def)
		if err != nil {
			return nil, err
		}
		values[def.name] = v
	}
	return values, nil
}

// winner asks viper for a setting. Only the environment's layer holds bare text.
func winner(layers *viper.Viper, def setting) (value, error) {
	if v, ok := layers.Get(def.name).(value); ok {
		return v, nil
	}
	return fromEnvironment(def, layers.GetString(def.name))
}

func nonEmpty(text string) []string {
	if text == "" {
		return nil
	}
	return []string{text}
}

// parse fills the fields of s from its values.
func (s *Settings) parse() error {
	for _, def := range s.table() {
		v := s.values[def.name]
		if len(v.texts) > 1 && !def.list {
			return v.invalid("give one value, not a list")
		}
		for _, text := range v.texts {
			if err := def.parse(text); err != nil {
				return v.invalid(err.Error())
			}
		}
	}
	return nil
}

func (v value) invalid(problem string) error {
	return invalid(fmt.Sprintf("%s: %s", v.origin, problem))
}

// text returns the value of a setting that is not a list.
func (v value) text() string { return strings.Join(v.texts, "") }
