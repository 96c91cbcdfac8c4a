// Package fault names the kinds of failure that a scheduler must tell apart.
// Each kind has its own exit code.
package fault

import "errors"

// The kinds of failure. Test for them with errors.Is.
var (
	ErrSettings    = errors.New("bad settings")
	ErrData        = errors.New("bad data")
	ErrUnreachable = errors.New("database unreachable")
	ErrAuth        = errors.New("authentication failed")
	ErrLeaseHeld   = errors.New("lease held")
	ErrTooLarge    = errors.New("input too large")
)

type marked struct{ kind, cause error }

func (m marked) Error() string   { return m.cause.Error() }
func (m marked) Unwrap() []error { return []error{m.kind, m.cause} }

// New returns an error of the given kind that prints only the message.
func New(kind error, message string) error {
	return marked{kind, errors.New(message)}
}

// Mark gives err a kind and leaves its message as it is. It returns nil for nil.
func Mark(kind, err error) error {
	if err == nil {
		return nil
	}
	return marked{kind, err}
}
