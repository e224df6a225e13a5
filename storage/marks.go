package storage

import "context"

// A mark records that a browser knew the password of an account or an attempt,
// which is its subject.

// HasMark reports whether a browser has a live mark for a subject.
func (r Reader) HasMark(ctx context.Context, subjectID string, browserHash []byte) (bool, error) {
	found, err := r.where("subject_id = ? AND browser_hash = ? AND expires_at > ?", subjectID, browserHash, Now()).Table("marks").Exists(ctx)
	return found, classify(err)
}

// SetMark gives a browser a mark for a subject, or renews it.
func (tx *Tx) SetMark(ctx context.Context, subjectID string, browserHash []byte, expiresAt Time) error {
	return tx.exec(ctx, `INSERT INTO marks (subject_id, browser_hash, expires_at) VALUES (?, ?, ?)
		ON CONFLICT (subject_id, browser_hash) DO UPDATE SET expires_at = excluded.expires_at`, subjectID, browserHash, expiresAt)
}

// DeleteMarks forgets every browser of a subject.
func (tx *Tx) DeleteMarks(ctx context.Context, subjectID string) error {
	return tx.exec(ctx, "DELETE FROM marks WHERE subject_id = ?", subjectID)
}
