package config

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// userInfo matches from a scheme to the last @ of its word, because a password
// may itself hold a slash or an @.
var userInfo = regexp.MustCompile(`://\S*@`)

// Redact hides the user name and password of every URI in text.
func Redact(text string) string { return userInfo.ReplaceAllString(text, "://"+hidden+"@") }

// parseAddress never quotes the address in an error: a malformed one may hold a password anywhere.
func parseAddress(text, example string, schemes ...string) (*url.URL, error) {
	address, err := url.Parse(strings.TrimSpace(text))
	if err != nil || address.Hostname() == "" || strings.Contains(address.Path+address.RawQuery+address.Fragment, "@") {
		return nil, fmt.Errorf("the value is not an address like %s; percent-encode any special character in a password", example)
	}
	if !slices.Contains(schemes, address.Scheme) {
		return nil, fmt.Errorf("the scheme %q is not one of %s%s", address.Scheme, strings.Join(schemes, ", "),
			didYouMean(address.Scheme, schemes, strconv.Quote))
	}
	return address, nil
}

func serverAddress(into *string) kind {
	return kind{parse: func(s string) error {
		address, err := parseAddress(s, "neo4j://host:7687", "neo4j", "neo4j+s", "neo4j+ssc", "bolt", "bolt+s", "bolt+ssc")
		if err != nil {
			return err
		}
		if address.User != nil {
			return errors.New("the URI holds credentials, which would show wherever it does; " +
				"remove them, and set NEO4J_USERNAME and NEO4J_PASSWORD or use --password-file")
		}
		*into = address.String()
		return nil
	}}
}

func webAddress(into *Secret) kind {
	return kind{parse: func(s string) error {
		address, err := parseAddress(s, "http://host:9091", "http", "https")
		if err != nil {
			return err
		}
		*into = Secret(address.String())
		return nil
	}}
}
