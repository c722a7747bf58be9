package objectstore

import (
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/feature/s3/transfermanager"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"gocloud.dev/blob"
)

// partSize is the least that S3 takes. With 10,000 parts, an object can have 48 GB.
const partSize = 5 << 20

// WriterOptions returns the options with which an upload to the bucket holds few bytes in memory.
func WriterOptions(bucket *blob.Bucket) blob.WriterOptions {
	options := blob.WriterOptions{BufferSize: partSize}
	var client *s3.Client
	if !bucket.As(&client) {
		return options
	}
	// Left alone, the SDK reads 16 MB into memory and copies them before it sends a first part.
	frugal := transfermanager.New(client, func(o *transfermanager.Options) {
		o.MultipartUploadThreshold, o.PartSizeBytes, o.Concurrency = partSize, partSize, 1
		o.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
	})
	options.BeforeWrite = func(as func(any) bool) error {
		var uploader *transfermanager.Client
		if as(&uploader) {
			*uploader = *frugal
		}
		return nil
	}
	return options
}
