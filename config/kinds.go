package config

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/docker/go-units"
	"golang.org/x/text/unicode/norm"
)

// A kind says how a setting is written and where its value goes.
type kind struct {
	parse   func(text string) error // called once for each item of a list
	list    bool
	toggle  bool
	choices []string
}

func text[T ~string](into *T) kind {
	return kind{parse: func(s string) error { *into = T(s); return nil }}
}

// name is for names that the job itself gives. Those that look the same are the
// same, however an editor encoded their accents.
func name(into *string) kind {
	return kind{parse: func(s string) error {
		if strings.TrimSpace(s) == "" {
			return errors.New("a name cannot be blank")
		}
		*into = norm.NFC.String(s)
		return nil
	}}
}

func list(into *[]string) kind {
	return kind{list: true, parse: func(s string) error {
		if s == "" {
			return errors.New("an item is empty")
		}
		*into = append(*into, s)
		return nil
	}}
}

// several is a list of names in which an empty item is none, so that a flag can
// take back what a config file gives.
func several(first *string, all *[]string) kind {
	return kind{list: true, parse: func(s string) error {
		if s != "" && !slices.Contains(*all, s) {
			*all = append(*all, s)
			*first = (*all)[0]
		}
		return nil
	}}
}

var parameterName = regexp.MustCompile(`^\pL[\pL\pN_]*$`)

func parameters(into *map[string]string, warnings *[]string) kind {
	return kind{list: true, parse: func(s string) error {
		name, text, ok := strings.Cut(s, "=")
		if name = strings.TrimSpace(name); !ok || !parameterName.MatchString(name) {
			return errors.New("write NAME=VALUE, as in days=7; a name is a letter and then letters, digits or underscores")
		}
		if *into == nil {
			*into = map[string]string{}
		}
		if earlier, given := (*into)[name]; given && earlier != text {
			*warnings = append(*warnings, lostValue("--param "+name))
		}
		(*into)[name] = text
		return nil
	}}
}

// commaList is a list whose items hold no comma, so that one flag can give several.
func commaList(into *[]string) kind {
	return kind{list: true, parse: func(s string) error {
		for item := range strings.SplitSeq(s, ",") {
			*into = append(*into, strings.TrimSpace(item))
		}
		return nil
	}}
}

func choice[T ~string](into *T, choices ...T) kind {
	var known []string
	for _, c := range choices {
		known = append(known, string(c))
	}
	return kind{choices: known, parse: func(s string) error {
		word := strings.ToLower(strings.TrimSpace(s))
		if !slices.Contains(known, word) {
			return fmt.Errorf("%q is not one of %s%s", s, strings.Join(known, ", "), didYouMean(word, known, strconv.Quote))
		}
		*into = T(word)
		return nil
	}}
}

// choices is a list of words, several of which may share an item, with commas between
// them. An empty item is none, so that a flag can take back what a config file gives.
func choices[T ~string](into *[]T, allowed ...T) kind {
	var word T
	one := choice(&word, allowed...)
	return kind{list: true, choices: one.choices, parse: func(s string) error {
		for item := range strings.FieldsFuncSeq(s, func(r rune) bool { return r == ',' }) {
			if err := one.parse(item); err != nil {
				return err
			}
			if !slices.Contains(*into, word) {
				*into = append(*into, word)
			}
		}
		return nil
	}}
}

func toggle(into *bool) kind {
	return kind{toggle: true, parse: func(s string) error {
		switch strings.ToLower(strings.TrimSpace(s)) {
		case "true", "yes", "on", "1":
			*into = true
		case "false", "no", "off", "0":
			*into = false
		default:
			return fmt.Errorf("%q is neither true nor false", s)
		}
		return nil
	}}
}

func whole(into *int, least int) kind {
	return kind{parse: func(s string) error {
		n, err := strconv.ParseInt(strings.TrimSuffix(strings.TrimSpace(s), ".0"), 10, 32)
		if err != nil || int(n) < least {
			return fmt.Errorf("%q is not a whole number from %d to %d", s, least, math.MaxInt32)
		}
		*into = int(n)
		return nil
	}}
}

func seed(into *uint64) kind {
	return kind{parse: func(s string) (err error) {
		if *into, err = strconv.ParseUint(strings.TrimSpace(s), 10, 64); err != nil {
			return fmt.Errorf("%q is not a whole number from 0 to 2^64-1", s)
		}
		return nil
	}}
}

// number accepts least <= x < limit.
func number(into *float64, least, limit float64) kind {
	return kind{parse: func(s string) error {
		x, err := strconv.ParseFloat(strings.TrimSpace(s), 64)
		switch {
		case err != nil || math.IsNaN(x) || math.IsInf(x, 0):
			return fmt.Errorf("%q is not a number; write it with a decimal point and no unit, as in %g", s, least+0.5)
		case x < least:
			return fmt.Errorf("%s is too small; it must be at least %g", s, least)
		case x >= limit:
			return fmt.Errorf("%s is too large; it must be below %g", s, limit)
		}
		*into = x
		return nil
	}}
}

func optionalNumber(into **float64) kind {
	return kind{parse: func(s string) error {
		*into = new(float64)
		return number(*into, 0, math.Inf(1)).parse(s)
	}}
}

func duration(into *time.Duration, least time.Duration) kind {
	return kind{parse: func(s string) (err error) {
		if *into, err = time.ParseDuration(strings.TrimSpace(s)); err != nil {
			return fmt.Errorf("%q is not a duration; give a unit, as in 90s, 15m or 1h30m", s)
		}
		if *into < least {
			return fmt.Errorf("%s is too short; it must be at least %s", s, least)
		}
		return nil
	}}
}

// size reads sizes as Kubernetes does: 1G is 10^9 bytes, and 1Gi is 2^30.
func size(into *int64) kind {
	return kind{parse: func(s string) (err error) {
		amount := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(s)), "b")
		if binary, ok := strings.CutSuffix(amount, "i"); ok {
			*into, err = units.RAMInBytes(binary)
		} else {
			*into, err = units.FromHumanSize(amount)
		}
		if err != nil || *into <= 0 {
			return fmt.Errorf("%q is not a size; write it as in 512MiB, 4Gi or 2GB", s)
		}
		return nil
	}}
}

func shard(into *Shard) kind {
	return kind{parse: func(s string) error {
		index, count, _ := strings.Cut(s, "/")
		if whole(&into.Index, 0).parse(index) != nil || whole(&into.Count, 1).parse(count) != nil || into.Index >= into.Count {
			return fmt.Errorf("%q is not I/N with I from 0 to N-1; the shards of four are 0/4, 1/4, 2/4 and 3/4", s)
		}
		return nil
	}}
}
