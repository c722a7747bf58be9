package objectstore

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"net/url"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/feature/ec2/imds"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"gocloud.dev/blob"
	"gocloud.dev/blob/s3blob"
)

func openS3(ctx context.Context, bucket string, query url.Values, client *http.Client) (*blob.Bucket, error) {
	metadata := imds.ClientDisabled
	if query.Has("identity") {
		metadata = imds.ClientEnabled
	}
	settings, err := config.LoadDefaultConfig(ctx, config.WithEC2IMDSClientEnableState(metadata), config.WithRegion(query.Get("region")))
	if err != nil {
		return nil, err
	}
	if _, err := settings.Credentials.Retrieve(ctx); err != nil {
		return nil, fmt.Errorf("no credentials for S3: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or add identity=managed (%w)", err)
	}
	return s3blob.OpenBucket(ctx, s3.NewFromConfig(settings, func(options *s3.Options) {
		options.Region = cmp.Or(options.Region, "us-east-1")
		options.HTTPClient = client
		if query.Has("endpoint") {
			// Other makers' services seldom have a host for each bucket.
			options.BaseEndpoint = aws.String(query.Get("endpoint"))
			options.UsePathStyle = cmp.Or(query.Get("use_path_style"), query.Get("s3ForcePathStyle")) != "false"
		}
		// Nor do all have AWS's newer checksums.
		options.RequestChecksumCalculation = aws.RequestChecksumCalculationWhenRequired
		options.ResponseChecksumValidation = aws.ResponseChecksumValidationWhenRequired
	}), bucket, &s3blob.Options{RequestChecksumCalculation: aws.RequestChecksumCalculationWhenRequired})
}
