package config

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

// readCredentials reads the files that hold credentials. What a file gives
// ranks with the setting that names the file, so --password-file wins over
// NEO4J_PASSWORD.
func (s *Settings) readCredentials() error {
	if err := s.readAuraFile(); err != nil {
		return err
	}
	s.readServerVariable()
	for _, name := range []string{"username", "password", "token", "database"} {
		// A secret that was made with echo ends in a line break.
		for i, text := range s.values[name].texts {
			s.values[name].texts[i] = strings.TrimRight(text, "\r\n")
		}
	}
	way, err := s.strongest("password", "password-file", "token", "token-file")
	if err != nil {
		return err
	}
	for secret, file := range secretFiles {
		if way != file {
			continue
		}
		v := s.values[file]
		content, err := readText(v)
		if err != nil {
			return err
		}
		content = strings.TrimRight(content, "\n")
		if content == "" || strings.Contains(content, "\n") {
			return v.invalid(fmt.Sprintf("%s must hold the %s alone, on one line; for a file from Aura use --credentials-file", v.text(), secret))
		}
		v.texts = []string{content}
		s.values[secret] = v
	}
	return nil
}

// readServerVariable takes the server's own NEO4J_AUTH, written user/password, if nothing
// else gives credentials.
func (s *Settings) readServerVariable() {
	user, password, found := strings.Cut(os.Getenv("NEO4J_AUTH"), "/")
	if !found || slices.ContainsFunc([]string{"password", "password-file", "token", "token-file"}, s.Given) {
		return
	}
	s.values["password"] = value{texts: []string{password}, layer: byNeo4jVariable, origin: "NEO4J_AUTH"}
	if !s.Given("username") {
		s.values["username"] = value{texts: []string{user}, layer: byNeo4jVariable, origin: "NEO4J_AUTH"}
	}
}

// strongest keeps, of settings that exclude each other, the one in the highest
// layer, and returns its name. It fails if two share that layer.
func (s *Settings) strongest(rivals ...string) (string, error) {
	best := rivals[0]
	for _, name := range rivals {
		if s.values[name].layer > s.values[best].layer {
			best = name
		}
	}
	for _, name := range rivals {
		if name == best || !s.Given(name) {
			continue
		}
		if s.values[name].layer == s.values[best].layer {
			return "", s.conflict(best, name, "give only one of them")
		}
		delete(s.values, name)
	}
	return best, nil
}

// readAuraFile reads the NAME=value lines of a credentials file.
func (s *Settings) readAuraFile() error {
	file := s.values["credentials-file"]
	if file.text() == "" {
		return nil
	}
	content, err := readText(file)
	if err != nil {
		return err
	}
	assigned := assignments(content)
	if assigned["NEO4J_URI"] == "" || assigned["NEO4J_PASSWORD"] == "" {
		return file.invalid(file.text() + " needs the lines NEO4J_URI=... and NEO4J_PASSWORD=...; for a password alone use --password-file")
	}
	for name, key := range neo4jVariables {
		if assigned[key] != "" && s.values[name].layer < file.layer {
			s.values[name] = value{texts: []string{assigned[key]}, layer: file.layer, origin: fmt.Sprintf("%s (%s)", key, file.text())}
		}
	}
	return nil
}

// assignments takes values literally, where a dotenv parser would expand a $ in a password.
func assignments(content string) map[string]string {
	assigned := map[string]string{}
	for line := range strings.Lines(content) {
		key, text, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(line), "export "), "=")
		text = strings.TrimSpace(text)
		if isQuoted(text) {
			text = text[1 : len(text)-1]
		}
		assigned[strings.TrimSpace(key)] = text
	}
	return assigned
}
