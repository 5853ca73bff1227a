//! Bags as files and folders, and plans that are read back as logs.

use std::collections::BTreeMap;
use std::fs;
use std::io::Cursor;

use insta::assert_snapshot;
use mcap::records::MessageHeader;

use crate::project::Project;

/// Each message is a second, a topic and a `std_msgs/String`.
fn bag(messages: &[(u64, &str, &str)]) -> Vec<u8> {
    let mut bag = mcap::Writer::new(Cursor::new(Vec::new())).unwrap();
    let schema = bag.add_schema("std_msgs/msg/String", "ros2msg", b"string data").unwrap();
    for &(second, topic, text) in messages {
        let channel_id = bag.add_channel(schema, topic, "cdr", &BTreeMap::new()).unwrap();
        let log_time = (1_930_000_000 + second) * 1_000_000_000;
        let header = MessageHeader { channel_id, sequence: 0, log_time, publish_time: 0 };
        let data = [b"\0\x01\0\0", &(text.len() as u32 + 1).to_le_bytes(), text.as_bytes(), b"\0"];
        bag.write_to_known_channel(&header, &data.concat()).unwrap();
    }
    bag.finish().unwrap();
    bag.into_inner().into_inner()
}

const MISSION: &str =
    "step 1 s\ncolumn mode = \"/mode.data\"\nspec s = [mode == \"load\"]^[0, 99]\n";

#[test]
fn a_folder_is_read_with_all_its_parts() {
    let project = Project::new(&[("m.twtl", MISSION)]);
    project.write("run/run_0.mcap", bag(&[(0, "/mode", "drive")]));
    project.write("run/run_1.mcap", bag(&[(33, "/mode", "load"), (40, "/other", "")]));
    let judged = |path: &str| project.run(&format!("eval m.twtl --trace {path} --format json"));
    let outcome = judged("run");
    assert_eq!((&outcome.rows()[0]["end"], &*outcome.stderr), (&33.into(), ""));

    let listing =
        "rosbag2_bagfile_information:\n  relative_file_paths:\n  - run_0.mcap\n  - run_1.mcap\n";
    project.write("run/metadata.yaml", listing);
    project.write("run/copy.mcap", bag(&[(1, "/mode", "load")]));
    for path in ["run", "run/metadata.yaml"] {
        assert_eq!(judged(path).rows(), outcome.rows());
    }
    fs::remove_file(project.path("run/run_1.mcap")).unwrap();
    assert_snapshot!(judged("run"), @r"
    ! error: cannot read `run`: its part `run_1.mcap`: there is no such file
    exit 2
    ");
}

#[test]
fn other_recordings_are_refused_with_the_command_that_converts_them() {
    let project = Project::new(&[("m.twtl", MISSION)]);
    for (file, start, given, advice) in [
        ("old/old_0.db3", "SQLite format 3\0", "old", "`rosbags-convert --src old "),
        ("one.bag", "#ROSBAG V2.0\n", "one.bag", "ROS 1 bag"),
        ("px4.ulg", "ULog\x01\x12\x35\x01", "px4.ulg", "`ulog2csv px4.ulg`"),
    ] {
        project.write(file, start);
        let outcome = project.run(&format!("eval m.twtl --trace {given}"));
        assert!(outcome.status == 2 && outcome.stderr.contains(advice), "{outcome}");
    }
}

#[test]
fn a_bag_needs_a_step_and_is_no_stream() {
    let project = Project::new(&[("m.twtl", MISSION)]);
    project.write("run.mcap", bag(&[(0, "/mode", "load")]));
    let unsampled = project.run("eval -e '\"/mode.data\" == \"load\"' --trace run.mcap");
    assert!(unsampled.stderr.contains("--step"), "{unsampled}");
    assert!(project.run("eval m.twtl --trace run.mcap --follow").stderr.contains("--steps"));
}

#[test]
fn deadlines_are_learned_from_bags() {
    let items = "column label = \"/outcome.data\"\ntraces s \"good\"\ntraces s \"bad.mcap\"\n";
    let project = Project::new(&[("m.twtl", &format!("{MISSION}{items}"))]);
    let run =
        |end, outcome| bag(&[(0, "/mode", ""), (end, "/mode", "load"), (end, "/outcome", outcome)]);
    project.write("good/good_0.mcap", run(4, "good"));
    project.write("bad.mcap", run(7, "bad"));
    for line in ["learn m.twtl", "learn m.twtl --trace good --trace bad.mcap"] {
        let outcome = project.run(&format!("{line} --format json"));
        assert_eq!(outcome.rows()[0]["deadlines"][0], 4, "{outcome}");
    }
    assert_eq!(project.run("check m.twtl --format json").stdout, "");
    project.write("bad.mcap", bag(&[(0, "/mood", "load"), (0, "/outcome", "bad")]));
    assert!(project.run("check m.twtl").to_string().contains("the nearest is `/mood.data`"));
}

#[test]
fn saved_waypoints_give_their_plans_own_result() {
    let specs = [
        "[H^1 Load]^[0, 1] * [Exit]^[0, 9]",
        "[Exit]^[0, 9] * H^1 !Exit",
        "[H^2 !Load]^[1, 9] * [H^1 Load]^[0, 9]",
        "[x > 2]^[0, 9] * [H^1 !(x >= 0)]^[0, 4] while battery > 20",
    ];
    let specs: String = (0..).zip(specs).map(|(at, it)| format!("spec s{at} = {it}\n")).collect();
    for step in ["", "step 500 ms\n"] {
        let mission = format!("model \"yard.ts\"\n{step}assume battery = 99\n{specs}");
        let project = Project::new(&[("m.twtl", &mission)]);
        project.write("plans.csv", project.run("synth m.twtl --format csv").stdout);
        let results = |line| {
            let outcome = project.run(line);
            let fields =
                |row: &serde_json::Value| ["spec", "relaxation", "end"].map(|it| row[it].clone());
            outcome.rows().iter().map(fields).collect::<Vec<_>>()
        };
        let planned = results("synth m.twtl --format json");
        assert!(planned.len() == 4 && planned.iter().all(|it| it[2].is_u64()));
        assert_eq!(results("eval m.twtl --trace plans.csv --format json"), planned);
    }
}
