// The Flexible Collision Library's distance between two meshes, for the benchmark.
#include <fcl/fcl.h>

#include <memory>
#include <vector>

using Model = fcl::BVHModel<fcl::OBBRSSd>;

extern "C" {

void *createModel(const double *positions, int vertexCount, const unsigned *indices, int triangleCount) {
  std::vector<fcl::Vector3d> vertices;
  std::vector<fcl::Triangle> triangles;
  for (int i = 0; i < vertexCount; i++) vertices.emplace_back(positions + 3 * i);
  for (int i = 0; i < triangleCount; i++) triangles.emplace_back(indices[3 * i], indices[3 * i + 1], indices[3 * i + 2]);
  auto *model = new Model();
  model->beginModel();
  model->addSubModel(vertices, triangles);
  model->endModel();
  return model;
}

void destroyModel(void *model) { delete static_cast<Model *>(model); }

// The pose is the tool's position, then its quaternion with w last.
double distanceBetween(void *body, void *tool, const double *pose) {
  const fcl::Transform3d placed =
      fcl::Translation3d(pose[0], pose[1], pose[2]) * fcl::Quaterniond(pose[6], pose[3], pose[4], pose[5]);
  fcl::DistanceResultd result;
  return fcl::distance(static_cast<Model *>(body), fcl::Transform3d::Identity(), static_cast<Model *>(tool), placed,
                       fcl::DistanceRequestd(), result);
}
}
