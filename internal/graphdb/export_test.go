package graphdb

var CheckVersion, BlameComposite = checkVersion, blameComposite

// Refusal returns an error as the server would send it.
func Refusal(code, message string) error { return &failure{code: code, message: message} }

// RouteTo makes the transactions that t starts go to another server, as a cluster may.
func (t *Tx) RouteTo(db *DB) { t.db = db }

// MoveToUnknownServer makes the transaction one that the server does not list, as if it
// ran on another server behind the same address.
func (t *Tx) MoveToUnknownServer() { t.id = "elsewhere" }
