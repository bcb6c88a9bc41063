"""LocalStack runs this once it is ready. It creates the sample's queues, each with a dead-letter queue."""
import json

import boto3
from localstack import config

sqs = boto3.client(
    "sqs",
    endpoint_url=config.internal_service_url(),
    region_name="us-east-1",
    aws_access_key_id="test",
    aws_secret_access_key="test",
)

for suffix, kind in (("", {}), (".fifo", {"FifoQueue": "true"})):
    dead = sqs.create_queue(QueueName="parcels-dead-letter" + suffix, Attributes=kind)["QueueUrl"]
    arn = sqs.get_queue_attributes(QueueUrl=dead, AttributeNames=["QueueArn"])["Attributes"]["QueueArn"]
    redrive = json.dumps({"deadLetterTargetArn": arn, "maxReceiveCount": 5})
    sqs.create_queue(QueueName="parcels" + suffix, Attributes={**kind, "RedrivePolicy": redrive})
