"""LocalStack runs this once it is ready. It creates the sample's queues, each with a dead-letter queue, and its bucket."""
import json

import boto3
from localstack import config

account = dict(
    endpoint_url=config.internal_service_url(),
    region_name="us-east-1",
    aws_access_key_id="test",
    aws_secret_access_key="test",
)

sqs = boto3.client("sqs", **account)
s3 = boto3.client("s3", **account)

for suffix, kind in (("", {}), (".fifo", {"FifoQueue": "true"}), ("-bucket", {})):
    dead = sqs.create_queue(QueueName="dead-letters" + suffix, Attributes=kind)["QueueUrl"]
    arn = sqs.get_queue_attributes(QueueUrl=dead, AttributeNames=["QueueArn"])["Attributes"]["QueueArn"]
    redrive = json.dumps({"deadLetterTargetArn": arn, "maxReceiveCount": 5})
    for name in ("parcels", "files", "secrets"):
        sqs.create_queue(QueueName=name + suffix, Attributes={**kind, "RedrivePolicy": redrive})

s3.create_bucket(Bucket="parcels")
rule = {
    "ID": "chunk4j",
    "Status": "Enabled",
    "Filter": {"Prefix": "chunk4j/"},
    "Expiration": {"Days": 29},
    "AbortIncompleteMultipartUpload": {"DaysAfterInitiation": 1},
}
s3.put_bucket_lifecycle_configuration(Bucket="parcels", LifecycleConfiguration={"Rules": [rule]})
