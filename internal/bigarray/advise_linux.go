package bigarray

import "syscall"

// advise asks for huge pages behind memory that is all zero. It also drops any small
// pages that are there already; what replaces them is zero too. A refusal costs only speed.
func advise(zeros []byte) {
	if syscall.Madvise(zeros, syscall.MADV_HUGEPAGE) == nil {
		_ = syscall.Madvise(zeros, syscall.MADV_DONTNEED)
	}
}
