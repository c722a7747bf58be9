package rag_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/rag"
	"github.com/satchel/satchel/rag/extract"
)

func TestABigFileIsKeptWholeAndErasedWhole(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, place filestore.Config) {
		f := startAt(t, place, rag.Config{})
		text := newProse(3).paragraphs(600) + "The zebra comes last."
		id := f.add(ann, "big.txt", text)
		if f.count("segments") < 2 {
			t.Fatal("the file was written in one batch")
		}
		var whole strings.Builder
		f.must(f.WriteText(t.Context(), ann, id, &whole))
		if !slices.Equal(strings.Fields(whole.String()), strings.Fields(text)) {
			t.Error("the passages do not add up to the file")
		}
		last := f.search(ann, "zebra")[0].Passage
		around, err := f.Passages(t.Context(), ann, id, last.Position-1, 5)
		if err != nil || len(around) != 2 || around[1].ID != last.ID || f.details(ann, id).Passages != last.Position+1 {
			t.Errorf("around %v are %v, error %v", last, around, err)
		}
		if _, err := f.Passages(t.Context(), bob, id, 0, 5); !errors.Is(err, filestore.ErrNotFound) {
			t.Errorf("another's passages give %v", err)
		}

		f.must(f.store.Delete(t.Context(), ann, id))
		f.wantFiles(f.search(ann, "zebra"))
		if left := f.count("generations") + f.count("passages") + f.count("segments"); left > 0 {
			t.Errorf("%d rows are left", left)
		}
	})
}

func TestAnUnreadableFileSaysWhy(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	id := f.add(ann, "program.bin", "\x7fELF\x02\x01\x01"+strings.Repeat("\x00\x01\x02\x03", 100))
	if file, err := f.store.Get(t.Context(), ann, id); err != nil || file.Status != filestore.Failed || file.Failure == "" {
		t.Errorf("the file is %+v, error %v", file, err)
	}
	if _, err := f.Summarize(t.Context(), ann, id, rag.Progress{}); !errors.Is(err, rag.ErrNotIndexed) {
		t.Errorf("summarizing gives %v", err)
	}
}

func TestRepeatedAndKilledJobsLeaveOneIndex(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, place filestore.Config) {
		f := startAt(t, place, rag.Config{})
		file, err := f.store.Get(t.Context(), ann, f.add(ann, "travel.md", travelPolicy))
		f.must(err)
		passages := f.count("passages")
		// As a killed job leaves things: a draft, and a content that still waits.
		f.exec(`UPDATE contents SET status = 'indexing', generation = 0`)
		f.must(f.store.DB().Transact(t.Context(), func(tx *database.Tx) (err error) {
			for range 4 {
				err = errors.Join(err, f.store.Jobs().Insert(t.Context(), tx, filestore.SmallFileQueue, filestore.IndexJob{Content: file.Content}))
			}
			return err
		}))
		f.until("the jobs", func() (bool, error) { return f.count(`river_job WHERE state <> 'completed'`) == 0, nil })
		if f.count("generations") != 1 || f.count("passages") != passages || len(f.search(ann, "Lisbon")) != 1 {
			t.Errorf("there are %d generations and %d passages", f.count("generations"), f.count("passages"))
		}
	})
}

func TestANewerVersionReadsOldFilesAgain(t *testing.T) {
	onEachDatabase(t, func(t *testing.T, place filestore.Config) {
		f := startAt(t, place, rag.Config{})
		f.add(ann, "travel.md", travelPolicy)
		f.add(ann, "failed.txt", "Zebras were once unreadable.")
		manual := f.add(ann, "manual.txt", "The bytes speak of otters.")
		f.must(f.SetPassages(t.Context(), ann, manual, []rag.Passage{{Text: "The passages speak of badgers."}}))
		f.settle(ann)
		before := f.search(ann, "Lisbon")[0].Passage.ID
		f.exec(`UPDATE contents SET status = 'failed' WHERE extension = '.txt' AND NOT exclusive`)
		f.exec(`UPDATE generations SET extractor_version = extractor_version - 1`)

		f = f.restart(rag.Config{})
		f.until("re-indexing", func() (bool, error) {
			f.wantFiles(f.search(ann, "Lisbon"), "travel.md")
			return f.count(`generations WHERE reindex_queued > 0`) == 0 && f.search(ann, "Lisbon")[0].Passage.ID != before, nil
		})
		f.wantFiles(f.search(ann, "zebra"), "failed.txt")
		f.wantFiles(f.search(ann, "badger"), "manual.txt")
		f.wantFiles(f.search(ann, "otter"))
	})
}

func TestSetPassagesChangesOneFileOnly(t *testing.T) {
	t.Parallel()
	f := start(t, rag.Config{})
	id := f.add(admin, "a.txt", "Otters swim.", everyone)
	f.add(admin, "twin.txt", "Otters swim.")
	given := []rag.Passage{{Text: "Badgers dig.", Kind: "blockquote", Location: extract.Location{Page: 7}}, {Text: "Moles too."}}
	if err := f.SetPassages(t.Context(), ann, id, given); !errors.Is(err, filestore.ErrForbidden) {
		t.Errorf("a reader's passages give %v", err)
	}
	if err := f.SetPassages(t.Context(), admin, id, []rag.Passage{{Text: " "}}); !errors.Is(err, filestore.ErrInvalid) {
		t.Errorf("an empty passage gives %v", err)
	}
	f.must(f.SetPassages(t.Context(), admin, id, given))
	f.settle(admin)
	f.wantFiles(f.search(admin, "otters"), "twin.txt")
	if p := f.search(admin, "badgers")[0].Passage; p.Text != "Badgers dig." || p.Kind != "blockquote" || p.Page != 7 {
		t.Errorf("the passage is %+v", p)
	}
}
