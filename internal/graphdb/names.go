package graphdb

import "strings"

// The labels and relationship types that jobs write.
const (
	MemberLabel           = "DenseMember"
	CommunityLabel        = "DenseCommunity"
	RunLabel              = "DenseRun"
	ResultLabel           = "DenseResult"
	LeaseLabel            = "DenseLease"
	PastCommunityLabel    = "DensePastCommunity"
	RetiredCommunityLabel = "DenseRetiredCommunity"
	RetiredHistoryLabel   = "DenseRetiredHistory"
	DormantCommunityLabel = "DenseDormantCommunity"
	SuspectLabel          = "DenseSuspect"
	DormantSuspectLabel   = "DenseDormantSuspect"
	ParentLabel           = "DenseParentCommunity"
	LedgerLabel           = "DenseLedger"

	MembershipType = "IN_DENSE_COMMUNITY"
	FoundByType    = "FOUND_BY"
	SuspicionType  = "IS_DENSE_SUSPECT"
)

// The labels with which analysts decide on a community, a suspect or a single node.
const (
	DismissedLabel = "DenseDismissed"
	ConfirmedLabel = "DenseConfirmed"
)

// OwnLabels returns the labels of the nodes that jobs create. No job reads such a node as input.
func OwnLabels() []string {
	return []string{
		CommunityLabel, RunLabel, ResultLabel, LeaseLabel, PastCommunityLabel, RetiredCommunityLabel, RetiredHistoryLabel,
		DormantCommunityLabel, SuspectLabel, DormantSuspectLabel, ParentLabel, LedgerLabel,
	}
}

// OutputLabels returns every label that belongs to a result: [OwnLabels], and those
// that are put on other nodes. No setting may select by one, and no import may write one.
func OutputLabels() []string { return append(OwnLabels(), MemberLabel) }

// OwnTypes returns the types of the relationships that jobs attach to the user's nodes.
func OwnTypes() []string { return []string{MembershipType, SuspicionType} }

// The server decodes \uXXXX before it looks for the closing backtick, so a
// backslash is itself written as such an escape.
var nameEscaper = strings.NewReplacer("`", "``", `\`, `\u005C`)

// Quote returns a label, relationship type or property name as Cypher that
// means exactly that name, whatever it holds.
func Quote(name string) string { return "`" + nameEscaper.Replace(name) + "`" }

// AnyOf returns the part of a pattern that matches any of the labels or types,
// such as ":`A`|`B`". Empty names are left out; with none left it matches everything.
func AnyOf(names ...string) string {
	var quoted []string
	for _, name := range names {
		if name != "" {
			quoted = append(quoted, Quote(name))
		}
	}
	if quoted == nil {
		return ""
	}
	return ":" + strings.Join(quoted, "|")
}
