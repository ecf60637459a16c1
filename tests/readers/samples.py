"""One small, invented file of each format."""

import json

TNTP_NET = """<NUMBER OF ZONES> 2\t\t
<NUMBER OF NODES> 5
<FIRST THRU NODE> 3 ~ zones come first
<NUMBER OF LINKS> 5
<ORIGINAL HEADER>~ Tail Head
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t1\t3\t900\t4\t1.5\t0.15\t4\t0\t0\t1\t;
 3  1 \t inf 6 2.5E+00 0.15 4 0 0 1;
~ a closed road
\t3\t4\t900\t2\t0\t0.15\t4\t0\t0\t1\t;
\t4\t2\t900\t1\t3\t0.15\t4\t0\t0\t1\t;
\t4\t2\t900\t9\t1\t0.15\t4\t0\t0\t1\t;
"""
TNTP_TRIPS = """<NUMBER OF ZONES> 2
<TOTAL OD FLOW> 12.5
<END OF METADATA>
~ Origin 9
Origin \t1
  1 :  2.0;   2:10.5;
Origin 2
"""
TNTP_NODES = "Node\tX\tY\t;\n1\t0\t0\t;\n2\t9\t0\t;\n3 \t3 \t \t1 \t;\n4\t6\t1;\n5\t7\t7\t;\n"
TNTP = {"t_net.tntp": TNTP_NET, "t_trips.tntp": TNTP_TRIPS, "t_node.tntp": TNTP_NODES}

CANAD = "  3  3  1\n  1  2  4  50  30  1  1\n  2  1  5  50  35  1  2\n  2  3  6  50  40  1  3\n  1  3  7\n"

STEINER = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "star"
END
SECTION Graph
Nodes 4
Edges 4
E 1 4 2
E 2 4 3
E 3 4 4
E 1 2 6
END
SECTION Terminals
Terminals 3
T 2
T 1
T 3
END
SECTION Coordinates
DD 1 0 0
DD 2 4 0
DD 3 2 4
DD 4 2 1
END
EOF
"""

GMNS = {
    "config.csv": "dataset_name,long_length,crs\ntown,km,EPSG:4326\n",
    "node.csv": "node_id,x_coord,y_coord,zone_id,node_type\n"
    "1,8.0,50.0,2,\n2,8.1,50.0,2,centroid\n3,8.2,50.0,1,\n4,8.3,50.0,,\n",
    "link.csv": "link_id,from_node_id,to_node_id,directed,geometry_id,dir_flag,length,capacity\n"
    "2 1,2,1,,g,-1,7,900\n1 2,1,2,true,g,1,7,900\n1 3,1,3,false,,1,14,900\n3 4,3,4,,,1,7,900\n",
    "geometry.csv": 'geometry_id,geometry\ng,"LINESTRING (8.0 50.0, 8.05 50.01, 8.1 50.0)"\n',
    "movement.csv": "mvmt_id,node_id,ib_link_id,ob_link_id\n1,1,2 1,1 3\n",
    "demand.csv": "o_zone_id,d_zone_id,volume\n2,1,5\n1,4,6\n",
}


def feature(kind, coordinates, **properties):
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def collection(*features, **members):
    return json.dumps({"type": "FeatureCollection", **members, "features": features})


GEOJSON = collection(
    feature("Point", [0, 0], name="West"),
    feature("Point", [2, 0, 35], name="East"),
    feature("LineString", [[0, 0.000001], [0.5, 0], [1, 0]], road="A1", lanes=2),
    feature("MultiLineString", [[[1, 0], [1.5, 0]], [[2, 0], [1.5, 0]]], road=None, lanes=1),
    feature("Polygon", [[[0, 0], [1, 0], [1, 1], [0, 0]]]),
)
