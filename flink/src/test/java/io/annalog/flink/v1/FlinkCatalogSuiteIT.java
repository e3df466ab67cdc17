package io.annalog.flink.v1;

import io.annalog.flink.FlinkCatalogSuite;

class FlinkCatalogSuiteIT extends FlinkCatalogSuite {}
