package rag

import (
	"context"
	"errors"
	"time"

	"github.com/satchel/satchel/filestore"
	"github.com/satchel/satchel/internal/database"
	"github.com/satchel/satchel/internal/jobs"
	"github.com/satchel/satchel/rag/extract"
	"github.com/satchel/satchel/rag/internal/cut"
	"github.com/satchel/satchel/rag/internal/outline"
)

const (
	serverFault = "The server kept failing while reading it. Send it again, and tell an admin if that does not help."
	diskFull    = "The server's disk is full. Once an admin has freed some space, send it again."
)

// index is the job that makes a content searchable, or reads it again for a newer version.
func (e *Engine) index(ctx context.Context, job jobs.Job[filestore.IndexJob]) error {
	content, err := e.store.Content(ctx, job.Args.Content)
	if err == nil {
		err = e.indexContent(ctx, content, job.Last)
	}
	if err != nil && ctx.Err() == nil {
		if _, err := e.store.Content(ctx, job.Args.Content); errors.Is(err, filestore.ErrNotFound) {
			return nil // deleted meanwhile
		}
	}
	return err
}

func (e *Engine) indexContent(ctx context.Context, content filestore.Content, lastAttempt bool) error {
	// Until passages that were set by hand are indexed, no generation serves, and they are in the oldest.
	previous, err := e.findGeneration(ctx, `content = ? AND (id = ? OR manual AND ? = 0) ORDER BY id LIMIT 1`,
		content.ID, content.Generation, content.Generation)
	if err != nil || content.Status != filestore.Indexing && previous.version >= version {
		return err
	}
	d := &draft{generation: generation{content: content.ID, manual: previous.manual}, embeddingModel: e.embeddingModel}
	err = e.fill(ctx, d, content, previous)
	if err == nil {
		err = e.publish(ctx, d, "")
	}
	if err == nil {
		return nil
	}
	e.discard(ctx, d)
	failure := serverFault
	if fault, ok := errors.AsType[*extract.Error](err); ok {
		failure = fault.Message
	} else if database.DiskFull(err) && content.Status == filestore.Indexing && !previous.manual {
		failure = diskFull
	} else if !lastAttempt || ctx.Err() != nil || previous.manual {
		return err
	}
	if content.Status == filestore.Ready {
		e.log.WarnContext(ctx, "a file could not be read again, and keeps its index", "content", content.ID)
		return nil
	}
	// An empty generation records who failed, so that a better extractor tries again.
	return e.publish(ctx, &draft{generation: generation{content: content.ID, summary: d.summary}}, failure)
}

// fill reads the content into the draft, leaving the last batch for publish. A small file thus takes one transaction.
func (e *Engine) fill(ctx context.Context, d *draft, content filestore.Content, previous generation) (err error) {
	var shape outline.Outline
	add := func(p cut.Passage) error {
		shape.Add(p.Block)
		if d.add(p); d.size < batchBytes {
			return nil
		}
		if err := e.db.CheckRoom(); err != nil {
			return err
		}
		d.seal()
		return e.db.Transact(ctx, func(tx *database.Tx) error { return d.write(ctx, tx) })
	}
	if previous.manual {
		err = e.eachPassage(ctx, previous, func(p Passage) error { return add(p.uncut()) })
	} else {
		d.summary, err = e.extract(ctx, content, cut.New(add))
	}
	d.description = shape.Describe(d.summary)
	return err
}

func (e *Engine) extract(ctx context.Context, content filestore.Content, cutter *cut.Cutter) (extract.Summary, error) {
	request, done, err := e.request(ctx, content)
	if err != nil {
		return extract.Summary{}, err
	}
	defer done()
	reported := time.Now()
	request.Progress = func(done, total int) {
		if time.Since(reported) >= time.Second {
			reported = time.Now()
			_ = e.store.ReportProgress(ctx, content.ID, filestore.Progress{Done: done, Total: total}) // only a courtesy
		}
	}
	summary, err := e.extractor.Extract(ctx, request, cutter.Add)
	if err != nil {
		return summary, err
	}
	return summary, cutter.Flush()
}

// request names the file by its extension alone, as files of several names may share the content.
func (e *Engine) request(ctx context.Context, content filestore.Content) (_ extract.Request, done func(), err error) {
	path, done, err := e.store.OnDisk(ctx, content)
	return extract.Request{Path: path, Name: "file" + content.Extension}, done, err
}

// publish makes the draft the generation that serves, and queues the work of the models.
func (e *Engine) publish(ctx context.Context, d *draft, failure string) error {
	d.seal()
	d.describing = e.chat != nil && failure == ""
	return e.store.FinishIndexing(ctx, d.content, func(tx *database.Tx, _ filestore.Content) (filestore.Indexed, error) {
		err := d.complete(ctx, tx)
		if err == nil && d.embeddingModel != "" {
			err = e.store.Jobs().Insert(ctx, tx, embedQueue, embedJob{d.id})
		}
		if err == nil && d.describing {
			err = e.store.Jobs().Insert(ctx, tx, describeQueue, describeJob{d.id})
		}
		return filestore.Indexed{Generation: d.id, Failure: failure}, err
	})
}

// discard deletes a draft, unless its commit went through after all. What a crash leaves goes with the next publish.
func (e *Engine) discard(ctx context.Context, d *draft) {
	if d.id != 0 {
		_, _ = e.db.Exec(ctx, `DELETE FROM generations WHERE id = ? AND content = ? AND id <> (SELECT generation FROM contents WHERE id = ?)`,
			d.id, d.content, d.content)
	}
}
